// exacthcb/reference.py, ported. That file has the definition and the proof.
//
// `cells` is a list in the order of the filtration. A cell has a `dim`, a `weight`, and `faces`, which maps the
// place of each face in that list to its coefficient. A column maps rows to integers that are not zero.

const pivotOf = (column) => Math.min(...column.keys());

// a·first + b·second, divided by the greatest common divisor to keep the integers short.
function combined(a, first, b, second) {
  const sum = new Map();
  let divisor = 0n;
  for (const row of new Set([...first.keys(), ...second.keys()])) {
    const entry = a * (first.get(row) ?? 0n) + b * (second.get(row) ?? 0n);
    if (entry !== 0n) sum.set(row, entry);
    divisor = gcd(entry, divisor);
  }
  for (const [row, entry] of sum) sum.set(row, entry / divisor);
  return sum;
}

// Cancel the pivot of a column for as long as a finished column has the same one.
function reduced(column, finished) {
  for (let pivot = pivotOf(column); finished.has(pivot); pivot = pivotOf(column)) {
    const other = finished.get(pivot);
    column = combined(other.get(pivot), column, -column.get(pivot), other);
  }
  return column;
}

// The column S(σ) of each cell of a degree, reduced. The faces have the rows below 0, and the cofaces their own
// places. Unlike the reference, it also carries its chain, in the rows from cells.length on.
function reducedColumns(cells, degree, cofaces) {
  const [finished, found] = [new Map(), []];
  cells.forEach((cell, place) => {
    if (cell.dim !== degree) return;
    let column = new Map([[cells.length + place, cell.weight.top]]);
    for (const [face, c] of cell.faces) column.set(-1 - face, c * cell.weight.top);
    for (const coface of cofaces) {
      if (cells[coface].faces.has(place)) column.set(coface, cells[coface].faces.get(place) * cell.weight.bottom);
    }
    column = reduced(column, finished);
    const pivot = pivotOf(column);
    if (pivot < cells.length) finished.set(pivot, column);
    const part = (isWanted, placeOf) => new Map([...column].filter(([row]) => isWanted(row)).map(([row, x]) => [placeOf(row), x]));
    const chain = part((row) => row >= cells.length, (row) => row - cells.length);
    found.push({ place, pivot, chain, boundary: part((row) => row < 0, (row) => -1 - row) });
  });
  return found;
}

// For each cell that closes a cycle: its place, that of the coface that ends its bar or else null, and a cycle
// with that span. The bar is empty if the two have the same value.
function harmonicPairs(cells, degree) {
  const negative = reducedColumns(cells, degree + 1, []).filter(({ pivot }) => pivot < 0).map(({ place }) => place);
  return reducedColumns(cells, degree, negative)
    .filter(({ pivot }) => pivot >= 0)
    .map(({ place, pivot, chain }) => ({ birth: place, death: pivot < cells.length ? pivot : null, cycle: chain }));
}
