"""A harmonic barcode program that shares no code with the package, with bugs that can be switched on.

python other_program.py BUG FILE
"""

import os
import subprocess
import sys
import time
from fractions import Fraction
from itertools import combinations


def read(text, bug):
    if ":" in text or not text:
        pairs = (line.split(":") for line in text.splitlines())
        return {tuple(map(int, vertices.split())): Fraction(value.strip()) for vertices, value in pairs}, None
    points = [tuple(map(int, line.split(","))) for line in text.splitlines()]
    squares = {
        simplex: max(
            sum((a - b) ** 2 for a, b in zip(points[i], points[j], strict=True))
            for i in simplex
            for j in simplex
        )
        for size in (1, 2, 3)
        for simplex in combinations(range(len(points)), size)
    }
    return {simplex: square if bug == "squared" else square**0.5 for simplex, square in squares.items()}, 1


def bars(values, top, bug):
    """One reduction of each column's boundary stacked on its coboundary."""
    order = sorted(values, key=lambda s: (values[s], len(s), s))
    place = {simplex: i for i, simplex in enumerate(order)}
    columns = {simplex: {} for simplex in order}
    for simplex in order:
        for i in range(len(simplex) if len(simplex) > 1 else 0):
            face, sign = simplex[:i] + simplex[i + 1 :], (-1) ** i
            columns[simplex][0, -place[face]] = sign
            columns[face][1, place[simplex]] = 1 if bug == "dropped-sign" else sign
    owners, ordinary = {}, {}
    for simplex in order:
        column = columns[simplex]
        while column and (pivot := min(column)) in owners:
            factor = Fraction(column[pivot], owners[pivot][pivot])
            column = {k: column.get(k, 0) - factor * owners[pivot].get(k, 0) for k in column | owners[pivot]}
            column = {
                k: x for k, x in column.items() if abs(x) > (Fraction(1, 2) if bug == "tolerance" else 0)
            }
        if column:
            owners[min(column)] = column
        if column and min(column)[0] == 0:
            ordinary[order[-min(column)[1]]] = simplex
        elif top is None or len(simplex) <= top + 1:
            yield simplex, order[min(column)[1]] if column else None, ordinary


def main(bug, path=None):
    with open(path) if path else sys.stdin as stream:
        values, top = read(stream.read(), bug)
    has_triangle = any(len(simplex) == 3 for simplex in values)
    if bug == "crash" and has_triangle:
        raise ZeroDivisionError("no pivot")
    if bug == "hang" and has_triangle:
        helper = subprocess.Popen(
            [sys.executable, "-c", "import time; time.sleep(120)"], start_new_session=True
        )
        with open(os.environ["PIDS"], "a") as pids:
            print(os.getpid(), helper.pid, file=pids)
        time.sleep(120)
    for _ in range(100_000 if bug == "endless" else 0):
        print("0 0 1\n" * 1000)
    if bug == "chatter" and has_triangle:
        print("0 0 1\nconverged after 3 sweeps")
    for birth, death, ordinary in list(bars(values, top, bug)):
        death = ordinary.get(birth) if bug == "elder-rule" else death
        end = float(values[death]) if death else max(values.values()) if bug == "capped" else float("inf")
        if bug == "closed-ends" and death:
            end = max((v for v in values.values() if values[birth] <= v < end), default=end)
        skipped = (bug == "no-infinite" and not death) or (bug == "no-degree-2" and len(birth) == 3)
        if not skipped and not (bug == "short-bars" and end - values[birth] <= 1):
            print(len(birth) - 1, f"{float(values[birth]):g}", f"{float(end):g}")


if __name__ == "__main__":
    main(*sys.argv[1:])
