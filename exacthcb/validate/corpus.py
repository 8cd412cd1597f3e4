"""A conformance suite: named inputs with their exact answers of every kind, the same on every machine."""

from __future__ import annotations

import math
from collections.abc import Collection, Iterable, Iterator
from fractions import Fraction
from importlib.resources import files
from itertools import combinations, product
from pathlib import Path as LocalPath
from random import Random
from typing import Any

from exacthcb.algebra.values import spell, spell_decimal
from exacthcb.barcodes.distance.bottleneck import bottleneck_distance
from exacthcb.barcodes.harmonic import harmonic_barcode
from exacthcb.barcodes.kinds import barcode_of_kind
from exacthcb.errors import InputError, quote
from exacthcb.formats.decoding.source import Path
from exacthcb.formats.reading import parse_filtration
from exacthcb.formats.writers.documents import json_text
from exacthcb.formats.writers.files import barcode_text
from exacthcb.formats.writers.matrices import laplacian_document
from exacthcb.formats.writers.saving import make_folder, write_file
from exacthcb.hodge.operators import spectrum
from exacthcb.hodge.persistent_laplacian import persistent_laplacian
from exacthcb.sampling import coincidences, generators, samples
from exacthcb.sampling.primes import PRIME_GROUPS, with_torsion, wound_discs
from exacthcb.sampling.samples import Points, with_decimal_values
from exacthcb.topology.builders import add_faces
from exacthcb.topology.chain_complexes import from_boundary_matrices
from exacthcb.topology.examples import EXAMPLES, example
from exacthcb.topology.filtration import Filtration
from exacthcb.topology.rips.builders import rips_from_points
from exacthcb.verify import stretched_swap

FORMAT = "exacthcb-corpus"
Case = tuple[str, str, Filtration | Points]
"""A name, what it tests, and the input."""

GROUPS = ("cases", "cell_cases", "large_cases")
"""The keys of the index under which the cases stand."""
KINDS = ("harmonic", "cycles", "ordinary", "first-attempt", "basu-cox", "laplacian", "distance")
_LAPLACIAN_SIZE = 12
_SMALL = 300  # simplices, up to which the answers have cycles, and the bars come from the definition
_DATA = files("exacthcb.validate") / "data"


def _by_hand() -> Iterator[Case]:
    yield "empty", "No simplex, so no bar.", Filtration()
    yield "one-vertex", "One endless bar.", Filtration([([0], 0)])
    yield "two-vertices", "Two endless bars with different births.", Filtration([([0], 0), ([1], 1)])
    yield "one-edge", "In degree 0 the older vertex dies.", Filtration([([0], 0), ([1], 1), ([0, 1], 2)])
    yield "all-at-once", "A tetrahedron at one value: one bar.", Filtration(add_faces([(range(4), 5)]))
    yield from ((name, description + ".", example(name)) for name, description in EXAMPLES.items())
    negative = with_decimal_values(example("book"), Fraction(1, 8), -2)
    close = with_decimal_values(example("book"), Fraction(1, 10**9), 1)
    yield "negative-values", "The book, with negative decimals.", negative
    fractions = with_decimal_values(example("book"), Fraction(1, 20))
    yield "fractional-values", "The book, with values between 0 and 1.", fractions
    yield "close-values", "The book, with values that float32 confuses.", close
    for side, filtration in zip(("left", "right"), stretched_swap(100), strict=True):
        yield f"stretched-{side}", "The swap, stretched so that the first attempt is far off.", filtration
    for dim in range(4):
        faces = list(combinations(range(dim + 2), dim + 1))
        entries = [*((face, i) for i, face in enumerate(faces)), (tuple(range(dim + 2)), 9)]
        yield f"sphere-{dim}", f"A sphere of dimension {dim}, then filled.", Filtration(add_faces(entries))
    for order in (2, 3, 5):
        space = generators.in_random_order(order, generators.moore_space(order))
        yield f"moore-{order}", f"Torsion Z/{order}: arithmetic modulo {order} finds other bars.", space
    klein = generators.in_random_order(0, generators.klein_bottle())
    yield "klein-bottle", "Torsion beside a free class.", klein
    yield "long-strip", "A bar ends by a product of 1e-25, below any tolerance.", samples.long_strip()
    yield "one-point", "A point cloud of one point.", ((3, 4),)
    yield "repeated-points", "Points at distance 0.", ((5, 5), (5, 5), (8, 9), (5, 5))
    yield "unit-square", "One bar from 1 to sqrt(2).", ((0, 0), (1, 0), (1, 1), (0, 1))
    yield "grid-points", "A 3 by 3 grid: many equal distances.", tuple(product(range(3), repeat=2))


def small_cases() -> Iterator[Case]:
    yield from _by_hand()
    for entry in sorted(_DATA.iterdir(), key=lambda entry: entry.name):
        if entry.name.endswith(".txt"):
            text = entry.read_text(encoding="utf-8")
            purpose = text.partition("\n")[0].lstrip("# ")
            yield entry.name.removesuffix(".txt"), purpose, parse_filtration(text)
    for (family, generate), i in product(generators.FAMILIES.items(), range(12)):
        made = with_decimal_values(generate(f"corpus {i}"))
        yield f"{family}-{i:02}", f"Random, from the generator {family}.", made
    for i in range(6):
        yield f"degree-3-{i}", "Random, with bars in degree 3.", generators.higher_degrees(f"corpus {i}", 3)
    for i in range(12):
        points = samples.plane_points(Random(f"0 {i}"), i)
        yield f"points-{i:02}", "Random integer points in the plane.", points


def _torsion_case(factors: tuple[int, ...]) -> Case:
    what = f"Arithmetic modulo {' or '.join(map(str, factors))} finds other bars."
    return f"torsion-mod-{'-'.join(map(str, factors))}", what, with_torsion(math.prod(factors))


def cases(more_primes: Iterable[int] = ()) -> Iterator[Case]:
    """Simplices without weights, and points."""
    yield from small_cases()
    groups = [*PRIME_GROUPS, *((prime,) for prime in more_primes)]
    yield from map(_torsion_case, dict.fromkeys(groups))


def cell_cases() -> Iterator[Case]:
    """These have weights, or cells that are no simplices."""
    for i in range(6):
        yield f"weighted-{i}", "Random, with weights.", generators.weighted(f"corpus {i}")
        yield f"cubical-{i}", "The cubical complex of a random image.", generators.cubical(f"corpus {i}")
    plane = from_boundary_matrices([[[0]], [[2]]], [[0], [1], [5]])
    yield "cells-projective-plane", "One cell in each dimension, the last glued on twice.", plane
    direction = "Ignoring the weights changes the bars, and inverting them does so in another way."
    yield "cells-weights-direction", direction, coincidences.outlived_cells()
    yield "weights-direction", direction, coincidences.outlived_cycles()
    spheres = samples.with_quarters(coincidences.outlived_spheres())
    yield "weights-degree-2", "The same in degree 2, with fractional values.", spheres
    cubes = samples.with_quarters(generators.cubical("corpus 6"))
    yield "cubical-fractional", "The cubical complex of a random image, with fractional values.", cubes
    coefficients = samples.with_quarters(coincidences.telling_coefficients())
    yield "cells-coefficients", "The signs of the coefficients matter, and so do their sizes.", coefficients
    yield "cells-primes", "Arithmetic modulo a usual prime finds other bars.", wound_discs()


def large_cases() -> Iterator[Case]:
    """These are too large for the first attempt."""
    yield "many-equal-bars", "Over 255 equal bars in each of two degrees.", samples.many_equal_bars()
    square = samples.large(Random("corpus"), 2000, [1], dense=False)
    yield "large-square", "A triangulated square, in a random order.", square
    skeleton = samples.large(Random("corpus"), 3000, [1], dense=True)
    yield "large-skeleton", "All triangles on 27 vertices, in a random order.", skeleton
    yield "large-cloud", "24 random integer points in the plane.", samples.large_cloud(Random("corpus"), 2300)


def _laplacians(filtration: Filtration) -> Iterator[dict[str, Any]]:
    """In each degree, one plain Laplacian and one persistent one, on few enough simplices to read."""
    for dim in filtration.degrees():
        times = [t for t in filtration.values if 0 < filtration.count(dim, t) <= _LAPLACIAN_SIZE]
        for at in times[len(times) // 2 :][:1]:
            later = [t for t in filtration.values if t >= at]
            for until in sorted({at, later[len(later) // 2]}):
                matrix = persistent_laplacian(filtration, dim, at, until)
                facts = {"dim": dim, "at": spell(at), "until": spell(until), "nullity": matrix.nullity}
                yield laplacian_document(matrix, facts, spectrum(matrix))


def _case(
    name: str, given: Filtration | Points, kinds: Collection[str], content: dict[str, str]
) -> dict[str, Any]:
    """Adds the case's files to `content`, and returns their names."""

    def file(ending: str, text: str) -> str:
        content[name + ending] = text
        return name + ending

    if isinstance(given, Filtration):
        filtration, ending, flags = given, ".txt", []
    else:
        filtration, ending, flags = rips_from_points(given), ".csv", ["--input-format", "point-cloud"]
    entry: dict[str, Any] = {
        "input": file(ending, samples.sample_text(given)),
        "flags": flags,
        "dims": list(filtration.degrees()),
        "simplices": len(filtration),
    }
    has_cycles = len(filtration) <= _SMALL
    if "harmonic" in kinds or "cycles" in kinds:
        barcode = harmonic_barcode(filtration, method="definition" if has_cycles else "reduction")
        entry["bars"] = file(".bars", barcode_text(barcode, "bars"))
    if "cycles" in kinds:
        entry["barcode"] = file(".json", barcode_text(barcode, "json", has_cycles))
    entry["kinds"] = {
        kind: file(f".{kind}.json", barcode_text(barcode_of_kind(filtration, kind), "json", has_cycles))
        for kind in ("ordinary", "first-attempt", "basu-cox")
        if kind in kinds
    }
    laplacians = _laplacians(filtration) if "laplacian" in kinds and has_cycles else ()
    entry["laplacians"] = [file(f".laplacian-{i}.json", json_text(one)) for i, one in enumerate(laplacians)]
    return entry


def _distances() -> Iterator[dict[str, Any]]:
    by_hand = (((6, 10), (6, 11), (6, 7)), ((0, 4), (1, 2), (0, 1)))  # every bar goes to the diagonal
    for sides in [by_hand, *(samples.bar_lists(Random(f"corpus {i}")) for i in range(200))]:
        first, second = ([[spell_decimal(Fraction(end)) for end in bar] for bar in side] for side in sides)
        yield {"a": first, "b": second, "distance": spell_decimal(bottleneck_distance(*sides))}


def corpus_files(
    kinds: Collection[str] = KINDS, more_primes: Iterable[int] = ()
) -> tuple[dict[str, str], int]:
    """Each file's content by its name, with the index last, and the number of cases."""
    content = {"README.md": (_DATA / "README.md").read_text(encoding="utf-8")}
    index: dict[str, Any] = {"format": FORMAT, "version": 1}
    needs_inputs = set(kinds) != {"distance"}
    for key, group in zip(GROUPS, (cases(more_primes), cell_cases(), large_cases()), strict=True):
        own = set(kinds) - {"first-attempt"} if key == "large_cases" else kinds
        index[key] = [
            {"name": name, **_case(name, given, own, content), "description": what}
            for name, what, given in (group if needs_inputs else ())
        ]
    index["distances"] = list(_distances()) if "distance" in kinds else []
    count = sum(len(index[key]) for key in GROUPS) or len(index["distances"])
    return {**content, "index.json": json_text(index)}, count


def write_corpus(folder: Path, kind: str | Iterable[str] | None = None, primes: Iterable[int] = ()) -> int:
    """Write a suite of named filtrations with their exact answers, for another project's tests.

    Parameters
    ----------
    folder : str or Path
        A new or empty folder, or one that holds an earlier suite. The index is written last.
    kind : str or iterable of str, optional
        The answers to write; by default all. They are "harmonic" for the bars alone, "cycles" for those with
        their cycles, "ordinary", "first-attempt", "basu-cox", "laplacian" and "distance".
    primes : iterable of int, optional
        Further primes, each of which gets a case by `with_torsion`.

    Returns
    -------
    int
        The number of cases.

    Raises
    ------
    InputError
        If the folder holds anything else.

    Examples
    --------
    >>> import exacthcb as hcb
    >>> hcb.validate.write_corpus("cases", kind="distance") > 100
    True
    """
    kinds = [kind] if isinstance(kind, str) else list(kind or KINDS)
    if unknown := [one for one in kinds if one not in KINDS]:
        raise InputError(f"the kinds of a corpus are {', '.join(KINDS)}, and not {quote(unknown[0])}")
    make_folder(folder)
    (content, count), root = corpus_files(kinds, primes), LocalPath(folder)
    if not ((root / "index.json").is_file() and FORMAT.encode() in (root / "index.json").read_bytes()):
        for name, text in content.items():
            if (root / name).is_file() and (root / name).read_bytes() != text.encode():
                raise InputError(f"{root / name} exists and is not part of a corpus; choose a new folder")
    for name, text in content.items():
        write_file(root / name, text)
    return count
