"""A short right program for harmonic bars, in which benchmarks/wrong_programs.py plants mistakes.

python short_program.py FILE

It reads the text format, with weights, cubes and numbered cells, or points as CSV. It shares no code with the
package.
"""

import math
import re
import sys
from fractions import Fraction
from itertools import combinations


def faces_of_simplex(name):
    vertices = sorted(name.split(), key=int)
    faces = [" ".join(vertices[:i] + vertices[i + 1 :]) for i in range(len(vertices))]
    return len(vertices) - 1, {face: (-1) ** i for i, face in enumerate(faces) if face}


def faces_of_cube(name):
    sides, faces = name[5:-1].split(", "), {}
    wide = [axis for axis, side in enumerate(sides) if ".." in side]
    for k, axis in enumerate(wide):
        for end, sign in zip(sides[axis].split(".."), (-1, 1), strict=True):
            faces[f"cube({', '.join([*sides[:axis], end, *sides[axis + 1 :]])})"] = sign * (-1) ** k
    return len(wide), faces


def faces_of_cell(name, rim):
    terms = re.findall(r"(-?) ?(\d*) ?(cell\(.*?\))", rim)
    return int(name[5:].split(",")[0]), {face: int(sign + (size or "1")) for sign, size, face in terms}


def cells_of_text(lines):
    for line in lines:
        head, value, weight = [*map(str.strip, line.split(":")), "1"][:3]
        name, _, rim = head.partition(" = ")
        if name.startswith("cell"):
            dim, faces = faces_of_cell(name, rim)
        else:
            dim, faces = faces_of_cube(name) if name.startswith("cube") else faces_of_simplex(name)
        yield Fraction(value), dim, name, Fraction(weight), faces


def cells_of_points(lines):
    """The values are squared lengths, until they are printed."""
    points = [[Fraction(x) for x in line.split(",")] for line in lines]
    squares = [[sum((a - b) ** 2 for a, b in zip(p, q, strict=True)) for q in points] for p in points]
    for size in (1, 2, 3):
        for simplex in combinations(range(len(points)), size):
            name = " ".join(map(str, simplex))
            square = max(squares[i][j] for i in simplex for j in simplex)
            yield square, size - 1, name, 1, faces_of_simplex(name)[1]


def pairs(cells):
    """Each cell's boundary, stacked on its products with the boundaries of its cofaces, is reduced."""
    place = {cell[2]: i for i, cell in enumerate(cells)}
    columns = [{} for _ in cells]
    for j, (_, _, _, _, faces) in enumerate(cells):
        for face, coefficient in faces.items():
            i = place[face]
            columns[j][0, -i] = Fraction(coefficient)
            columns[i][1, j] = Fraction(coefficient) / cells[i][3]
    owners = {}
    for j, column in enumerate(columns):
        while column and min(column) in owners:
            other = owners[min(column)]
            factor = column[min(column)] / other[min(column)]
            for row, entry in other.items():
                column[row] = column.get(row, 0) - factor * entry
                if column[row] == 0:
                    del column[row]
        if not column:
            yield j, None
            continue
        owners[min(column)] = column
        if min(column)[0] == 1:
            yield j, min(column)[1]


def answer(text):
    lines = [line for line in text.splitlines() if line and not line.startswith(("exacthcb", "#"))]
    is_cloud = bool(lines) and ":" not in lines[0]
    cells = list(cells_of_points(lines) if is_cloud else cells_of_text(lines))
    cells.sort(key=lambda cell: (cell[0], cell[1]))
    bars = []
    for born, dies in pairs(cells):
        dim, birth, death = cells[born][1], cells[born][0], math.inf if dies is None else cells[dies][0]
        if is_cloud:
            birth, death = math.sqrt(birth), math.sqrt(death)
        if birth < death and not (is_cloud and dim == 2):
            bars.append((dim, float(birth), float(death)))
    return "".join(f"{dim} {birth!r} {death!r}\n" for dim, birth, death in bars)


if __name__ == "__main__":
    with open(sys.argv[1], encoding="utf-8") as stream:
        print(answer(stream.read()), end="")
