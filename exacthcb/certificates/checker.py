"""Check a certificate of a harmonic chain barcode:  python checker.py CERTIFICATE

This file needs only the standard library, and may be copied anywhere. Exit status 0 means
valid, 1 rejected, 2 no certificate at all.

Why the checks suffice. Cycles with different last simplices are independent, so as many of them
as the cycle space has dimensions are a basis. In any combination, the latest last simplex cannot
cancel, and nor can the earliest first coface, since those differ too. So the span of a combination
is the intersection of the spans, no basis has longer spans, and the non-empty spans are the barcode.

The file is JSON. Its `format` is "exacthcb-certificate", and `dims` has the degrees. `simplices` lists
`[vertices, value]` in the filtration's order, where a value is a string: an integer, `a/b` or `sqrt(a/b)`.
That is `version` 1. Version 2 is for other cells or weights, and lists `[name, value, dimension, boundary,
weight]`, with the boundary as `[place, integer]` pairs. `bars` has an entry for each cycle, even if its
span is empty: `dim`, `birth`, `death`, `last_simplex`, `first_coface` or null, and `cycle` as `[simplex,
"integer"]` pairs. A simplex is its place in `simplices`. An optional `sha256` notices an edit that leaves a
valid certificate of something else; it is no signature.

A certificate of version 2 is about the boundaries and the weights that it lists. Its names are not checked:
a cell that is named as a simplex or a cube need not have that one's boundary.
"""

from __future__ import annotations

import gzip
import hashlib
import json
import re
import sys
import zlib
from collections import Counter, defaultdict
from fractions import Fraction
from typing import Any

FORMAT = "exacthcb-certificate"
Vector = dict[int, Any]


class Rejected(Exception):
    pass


def require(condition: object, complaint: str) -> None:
    if not condition:
        raise Rejected(complaint)


def signed_square(text: str) -> Fraction:
    """x·|x|, which orders values as x does, for x an integer, a/b or ±sqrt(a/b)."""
    match = re.fullmatch(r"(-?)(?:sqrt\(([0-9]+(?:/[0-9]+)?)\)|([0-9]+(?:/[0-9]+)?))", text)
    if not match:
        raise Rejected(f"{text[:40]!r} is not a value")
    return (-1 if match[1] else 1) * (Fraction(match[2]) if match[2] else Fraction(match[3]) ** 2)


def boundaries_of(simplices: list[Any]) -> list[Vector]:
    """The boundary of each simplex, by places in the list, once the list is seen to be a filtration."""
    place: dict[tuple[Any, ...], int] = {}
    boundaries = []
    values = [signed_square(value) for _, value in simplices]
    for i, (vertices, _) in enumerate(simplices):
        require(
            type(vertices) is list and {*map(type, vertices)} <= {int, str},
            f"simplex {i} is no list of vertices",
        )
        simplex, keys = tuple(vertices), [(isinstance(v, str), v) for v in vertices]
        require(simplex and keys == sorted(set(keys)), f"the vertices of simplex {i} do not increase")
        require(simplex not in place, f"simplex {i} is repeated")
        require(i == 0 or values[i - 1] <= values[i], f"simplex {i} has a lower value than the one before it")
        require(2 ** len(simplex) - 2 <= i, f"a face of simplex {i} is missing, or comes after it")
        faces = [simplex[:k] + simplex[k + 1 :] for k in range(len(simplex))] if len(simplex) > 1 else []
        require(all(face in place for face in faces), f"a face of simplex {i} is missing, or comes after it")
        boundaries.append({place[face]: (-1) ** k for k, face in enumerate(faces)})
        place[simplex] = i
    return boundaries


def given_boundaries(cells: list[Any]) -> list[Vector]:
    """In version 2, a cell is [name, value, dimension, boundary, weight], and a term [place, integer]."""
    values = [signed_square(cell[1]) for cell in cells]
    boundaries: list[Vector] = []
    for i, (_, _, dim, terms, _) in enumerate(cells):
        require(type(dim) is int and dim >= 0, f"cell {i} has no dimension")
        require(
            all(type(x) is int for term in terms for x in term),
            f"the boundary of cell {i} is not in integers",
        )
        boundary = dict(terms)
        require(len(boundary) == len(terms), f"the boundary of cell {i} has a repeated face")
        require(
            all(0 <= face < i and cells[face][2] == dim - 1 for face in boundary),
            f"a face of cell {i} comes after it, or is of another dimension",
        )
        require(not apply(boundaries, boundary), f"the boundary of cell {i} is not a cycle")
        require(i == 0 or values[i - 1] <= values[i], f"cell {i} has a lower value than the one before it")
        boundaries.append({face: entry for face, entry in boundary.items() if entry})
    return boundaries


def complex_of(document: dict[str, Any]) -> tuple[list[int], list[Vector], list[Vector]]:
    """For each cell its dimension, its boundary, and its products with the boundaries of its cofaces."""
    cells = document["simplices"]
    if document["version"] == 1:
        boundaries = boundaries_of(cells)
        dimensions, lengths = [len(vertices) - 1 for vertices, _ in cells], [Fraction(1)] * len(cells)
    else:
        boundaries = given_boundaries(cells)
        require(
            all(re.fullmatch(r"[1-9][0-9]*(/[0-9]+)?", cell[4]) for cell in cells),
            "a weight is no positive rational",
        )
        dimensions, lengths = [cell[2] for cell in cells], [1 / Fraction(cell[4]) for cell in cells]
    coboundaries: list[Vector] = [{} for _ in cells]
    for coface, faces in enumerate(boundaries):
        for face, sign in faces.items():
            coboundaries[face][coface] = sign if lengths[face] == 1 else sign * lengths[face]
    return dimensions, boundaries, coboundaries


def apply(columns: list[Vector], vector: Vector) -> Vector:
    image: Vector = defaultdict(int)
    for j, coefficient in vector.items():
        for i, entry in columns[j].items():
            image[i] += coefficient * entry
    return {i: entry for i, entry in image.items() if entry}


def rank(columns: list[Vector]) -> int:
    reduced: dict[int, Vector] = {}
    for column in columns:
        while column and (pivot := max(column)) in reduced:
            factor = Fraction(column[pivot], reduced[pivot][pivot])
            column = apply([column, reduced[pivot]], {0: 1, 1: -factor})
        if column:
            reduced[max(column)] = column
    return len(reduced)


def digest(document: dict[str, Any]) -> str:
    content = json.dumps([document["dims"], document["simplices"], document["bars"]], sort_keys=True)
    return hashlib.sha256(content.encode()).hexdigest()


def check(document: dict[str, Any]) -> list[str]:
    """The bars of positive length, as lines `degree birth death`. Raises `Rejected`."""
    dims, simplices, bars = document["dims"], document["simplices"], document["bars"]
    require(type(dims) is type(simplices) is type(bars) is list, "dims, simplices and bars must be lists")
    require(all(type(dim) is int and dim >= 0 for dim in dims), "a degree is a whole number from 0 up")
    require(dims == sorted(set(dims)), "the degrees do not increase")
    dimensions, boundaries, coboundaries = complex_of(document)
    places: dict[int, set[int]] = {dim: set() for dim in dims}
    for i, dimension in enumerate(dimensions):
        places.get(dimension, set()).add(i)
    for number, bar in enumerate(bars):
        named = [bar["dim"], bar["last_simplex"], bar["first_coface"] or 0, *(i for i, _ in bar["cycle"])]
        require(
            all(type(i) is int for i in named), f"bar {number} has a degree or a place that is no integer"
        )
        cycle = {i: int(str(coefficient)) for i, coefficient in bar["cycle"]}
        require(
            cycle and len(cycle) == len(bar["cycle"]) and all(cycle.values()),
            f"bar {number} has a zero or repeated term",
        )
        require(
            cycle.keys() <= places.get(bar["dim"], set()), f"bar {number} has a simplex of another degree"
        )
        require(not apply(boundaries, cycle), f"the vector of bar {number} is not a cycle")
        last, first = max(cycle), min(apply(coboundaries, cycle), default=None)
        require(last == bar["last_simplex"], f"the last simplex of bar {number} is {last}")
        require(first == bar["first_coface"], f"the first coface of bar {number} is {first}")
        ends = [simplices[last][1], "inf" if first is None else simplices[first][1]]
        require(ends == [bar["birth"], bar["death"]], f"the ends of bar {number} are {ends}")
    for key in ("last_simplex", "first_coface"):
        used = [bar[key] for bar in bars if bar[key] is not None]
        require(len(set(used)) == len(used), f"two bars have the same {key.replace('_', ' ')}")
    counts = Counter(bar["dim"] for bar in bars)
    for dim, own in places.items():
        found, needed = counts[dim], len(own) - rank([boundaries[i] for i in sorted(own)])
        require(
            found == needed, f"degree {dim} has {found} cycles, and its cycle space has dimension {needed}"
        )
    # An edit can leave a valid certificate of something else. The checksum notices that.
    checksum = digest(document)
    require(document.get("sha256", checksum) == checksum, "the content does not match its checksum")
    shown = [b for b in bars if b["death"] == "inf" or signed_square(b["birth"]) < signed_square(b["death"])]
    return [f"{bar['dim']} {bar['birth']} {bar['death']}" for bar in shown]


def main(arguments: list[str]) -> int:
    try:
        (path,) = arguments
        with (gzip.open if path.endswith(".gz") else open)(path, "rb") as stream:
            document = json.loads(stream.read())
        require(
            document["format"] == FORMAT and document["version"] in (1, 2),
            f"the format is not {FORMAT} 1 or 2",
        )
    except (
        OSError,
        EOFError,
        zlib.error,
        ValueError,
        LookupError,
        TypeError,
        RecursionError,
        Rejected,
    ) as error:
        print(
            f"error: {' '.join(arguments) or 'give one file'}: not a certificate ({error})", file=sys.stderr
        )
        return 2
    digits = sys.get_int_max_str_digits()
    sys.set_int_max_str_digits(0)
    try:
        lines = check(document)
    except (Rejected, ValueError, LookupError, TypeError, ArithmeticError) as error:
        print(f"{path}: REJECTED: {error if isinstance(error, Rejected) else f'malformed ({error!r})'}")
        return 1
    finally:
        sys.set_int_max_str_digits(digits)
    count = len(document["simplices"])
    listed = f"{count} simplices"
    if document["version"] == 2:
        listed = f"{count} cells, taken by their listed boundaries and weights; their names are not checked"
    print(f"# {path}: valid. {listed}; the bars of degrees {document['dims']} are:")
    print("".join(line + "\n" for line in lines), end="")
    return 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
