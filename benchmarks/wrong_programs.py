"""Do the corpus and the default `fuzz` fail a program that has one mistake, and pass one that has none?

    python benchmarks/wrong_programs.py [SEEDS]

Each program is tests/short_program.py with one change. The test suite runs the same with one seed.
"""

import runpy
import sys
import tempfile
import warnings
from pathlib import Path
from typing import NamedTuple

import exacthcb as hcb
from exacthcb import validate
from exacthcb.sampling.samples import sample_text
from exacthcb.validate.fuzzing.starts import starts_in

RIGHT = (Path(__file__).parents[1] / "tests" / "short_program.py").read_text(encoding="utf-8")
PRINTING = "{birth!r} {death!r}"
KEPT = "if birth < death and"
WEIGHED = "Fraction(coefficient) / cells[i][3]"
ZERO = "if column[row] == 0:"
ANSWER = "for dim, birth, death in bars)"


class Change(NamedTuple):
    """`old` becomes `new` wherever it stands. `inputs` are those of the fuzzer on which that can show."""

    old: str
    new: str
    inputs: str = "filtration"


def modulo(prime):
    """The entries of the matrix become residues."""
    residue = f"__import__('flint').nmod(coefficient, {prime})"
    old = f"Fraction(coefficient)\n            columns[i][1, j] = {WEIGHED}"
    weighed = f"{residue} * cells[i][3].denominator / cells[i][3].numerator if cells[i][3] % {prime} else 1"
    return Change(old, f"{residue}\n            columns[i][1, j] = {weighed}")


WRONG = {
    **{f"arithmetic modulo {prime}": modulo(prime) for prime in (2, 97, 251, 32003, 65521, 65537, 10**9 + 7)},
    "a tolerance of 1e-9": Change(ZERO, "if abs(column[row]) < 1e-9:"),
    "floats with no tolerance": Change(
        "column.get(row, 0) - factor * entry",
        "0 if row == min(other) else column.get(row, 0) - float(factor) * entry",
    ),
    "entries cast to integers": Change(
        "column.get(row, 0) - factor * entry", "Fraction(int(column.get(row, 0) - factor * entry))"
    ),
    "weights ignored": Change(WEIGHED, "Fraction(coefficient)", "weighted"),
    "weights inverted": Change(WEIGHED, "Fraction(coefficient) * cells[i][3]", "weighted"),
    "weights squared": Change(WEIGHED, f"{WEIGHED} ** 2", "weighted"),
    "the weight of the coface": Change(WEIGHED, "Fraction(coefficient) / cells[j][3]", "weighted"),
    "weights rounded up": Change("Fraction(weight)", "math.ceil(Fraction(weight))", "weighted"),
    "weights of edges alone": Change("Fraction(weight)", "Fraction(weight if dim == 1 else 1)", "weighted"),
    "weights of cells inverted": Change(WEIGHED, "Fraction(coefficient) * cells[i][3]", "cells"),
    "no signs in simplices": Change("face: (-1) ** i for", "face: 1 for"),
    "no signs in the coboundary": Change(WEIGHED, "Fraction(abs(coefficient)) / cells[i][3]"),
    "no alternating sign in cubes": Change("sign * (-1) ** k", "sign", "cubical"),
    "only the signs of coefficients": Change('int(sign + (size or "1"))', 'int(sign + "1")', "cells"),
    "only the sizes of coefficients": Change('int(sign + (size or "1"))', 'int(size or "1")', "cells"),
    "the last coface in place of the first": Change("min(column)[1]\n", "max(column)[1]\n"),
    "ties broken by moving the values": Change(
        "    bars = []\n",
        "    bars, cells = [], [(c[0] + Fraction(i, 10**6), *c[1:]) for i, c in enumerate(cells)]\n",
    ),
    "equal bars given once": Change(ANSWER, "for dim, birth, death in set(bars))"),
    "at most 255 equal bars": Change(
        KEPT, "if bars.count((dim, float(birth), float(death))) < 255 and birth < death and"
    ),
    "the top degree dropped": Change(KEPT, "if dim < max(cell[1] for cell in cells) and birth < death and"),
    "no degree above 2": Change(KEPT, "if dim <= 2 and birth < death and"),
    "degrees counted from 1": Change("bars.append((dim,", "bars.append((dim + 1,"),
    "endless bars dropped": Change(KEPT, "if birth < death < math.inf and"),
    "endless bars capped": Change("math.inf if dies is None", "cells[-1][0] if dies is None"),
    "bars under 1e-8 dropped": Change(KEPT, "if birth + 1e-8 < death and"),
    "values cast to integers": Change("Fraction(value)", "int(float(value))"),
    "values of cubes cast to integers": Change("Fraction(value)", "int(float(value))", "cubical"),
    "minus signs not read": Change("Fraction(value)", "Fraction(value.lstrip('-'))"),
    "values sorted as text": Change("(cell[0], cell[1])", "(str(float(cell[0])), cell[1])"),
    "vertices born at 0": Change(
        "cells[born][0], math.inf", "cells[born][0] * (cells[born][1] > 0), math.inf"
    ),
    "the last line not read": Change("text.splitlines()", "text.splitlines()[:-1]"),
    "at most 1,024 cells read": Change("text.splitlines()", "text.splitlines()[:1024]"),
    "ends rounded to whole numbers": Change(PRINTING, "{birth:.0f} {death:.0f}"),
    "the length in place of the death": Change(PRINTING, "{birth!r} {death - birth!r}"),
    "squared lengths": Change("math.sqrt(birth), math.sqrt(death)", "birth, death", "cloud"),
    "radii": Change("math.sqrt(birth), math.sqrt(death)", "birth**0.5 / 2, death**0.5 / 2", "cloud"),
    "the taxicab metric": Change(
        "sum((a - b) ** 2 for a, b in zip(p, q, strict=True))",
        "sum(abs(a - b) for a, b in zip(p, q)) ** 2",
        "cloud",
    ),
}
RIGHT_PRINTERS = {
    name: Change(PRINTING, f"{{birth{form}}} {{death{form}}}")
    for name, form in {"repr": "!r", "%g": ":g", "%f": ":f", "%.3f": ":.3f", "%e": ":e"}.items()
}


def program(change, folder):
    """As a function for `fuzz`, which is much quicker than a command."""
    assert change.old in RIGHT
    path = Path(folder, "program.py")
    path.write_text(RIGHT.replace(change.old, change.new), encoding="utf-8")
    answer = runpy.run_path(str(path))["answer"]

    def run(given):
        return answer(sample_text(given if isinstance(given, hcb.Filtration) else tuple(map(tuple, given))))

    return run


def finding(change, **options):
    with tempfile.TemporaryDirectory() as folder, warnings.catch_warnings(action="ignore"):
        return validate.fuzz(program(change, folder), inputs=change.inputs, shrink_time=0, **options)


def first_failing_case(change, corpus):
    """The smallest, among those of the fitting form. A large case on which it is slow does not count."""
    form = change.inputs.replace("cloud", "points")
    for case in sorted(starts_in(corpus, "harmonic", form), key=lambda case: len(case.text)):
        path = Path(corpus, case.name + (".csv" if form == "points" else ".txt"))
        found = finding(change._replace(inputs=form), start=path, timeout=3)
        if found and found.kind != "hang":
            return case.name
    return None


def measured(name, change, corpus, seeds):
    """Prints a row, and returns whether the corpus and each seed fail the program."""
    case, found = first_failing_case(change, corpus), [finding(change, seed=seed) for seed in range(seeds)]
    latest = max((one.tried for one in found if one), default="")
    print(f"| {name} | {case or ''} | {sum(map(bool, found))} of {seeds} | {latest} |", flush=True)
    return [bool(one) for one in (case, *found)]


def main(seeds=5):
    from joblib import Parallel, delayed

    right = {
        f"right, with {name}, on {inputs}": change._replace(inputs=inputs)
        for name, change in RIGHT_PRINTERS.items()
        for inputs in ("filtration", "weighted", "cubical", "cells", "cloud")
    }
    print("| program | smallest case that fails | seeds with a finding | inputs needed, at most |")
    print("| --- " * 4 + "|", flush=True)
    with tempfile.TemporaryDirectory() as corpus, Parallel(-1) as each:
        validate.write_corpus(corpus, kind="harmonic")
        caught = list(map(all, each(delayed(measured)(*one, corpus, int(seeds)) for one in WRONG.items())))
        accused = list(map(any, each(delayed(measured)(*one, corpus, 1) for one in right.items())))
    print(f"{sum(caught)} of {len(caught)} wrong programs always fail.")
    print(f"{accused.count(False)} of {len(accused)} right programs pass.")
    return not all(caught) or any(accused)


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
