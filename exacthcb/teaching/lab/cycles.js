// The three barcodes of a filtration, and what the lab tells of one chain.
// A vector maps places of cells to integers, and matters only up to a factor. A chain maps them to `Ratio`s.

// As `harmonicPairs`, for ordinary persistence, with the cycles of the standard reduction.
function ordinaryPairs(cells, degree) {
  const ending = new Map(reducedColumns(cells, degree + 1, []).map((column) => [-1 - column.pivot, column]));
  return reducedColumns(cells, degree, [])
    .filter(({ pivot }) => pivot >= 0)
    .map(({ place, chain }) => ({ birth: place, death: ending.get(place)?.place ?? null, cycle: ending.get(place)?.boundary ?? chain }));
}

// The pairs of positive length, with the values `from` and `to` of their ends.
function barsOf(cells, pairs) {
  return pairs
    .filter(({ birth, death }) => death === null || cells[birth].level < cells[death].level)
    .map((pair) => ({ ...pair, from: cells[pair.birth].value, to: pair.death === null ? null : cells[pair.death].value }))
    .sort((a, b) => cells[a.birth].level - cells[b.birth].level || (cells[a.death]?.level ?? cells.length) - (cells[b.death]?.level ?? cells.length));
}

// Gram and Schmidt's method in integers. The weights are scaled so that every squared length is whole.
class Orthogonal {
  constructor(cells) {
    const scale = cells.reduce((product, { weight }) => (product * weight.top) / gcd(product, weight.top), 1n);
    this.lengths = cells.map(({ weight }) => (scale * weight.bottom) / weight.top);
    this.basis = [];
  }

  inner(a, b) {
    let sum = 0n;
    for (const [place, x] of a) if (b.has(place)) sum += x * b.get(place) * this.lengths[place];
    return sum;
  }

  // The part of a vector that is orthogonal to those before it.
  add(vector) {
    for (const [other, squared] of this.basis) {
      const product = this.inner(vector, other);
      if (product !== 0n) vector = combined(squared, vector, -product, other);
    }
    if (vector.size) this.basis.push([vector, this.inner(vector, vector)]);
    return vector;
  }
}

const withOneOn = (vector, place) => new Map([...vector].map(([cell, x]) => [cell, new Ratio(x, vector.get(place))]));

// The representative of a harmonic bar, as in the package. Any older cycle that lasts as long may be added to it.
function shortestCycle(cells, pairs, bar) {
  const others = new Orthogonal(cells);
  for (const { birth, death, cycle } of pairs) {
    if (birth < bar.birth && (death ?? Infinity) >= (bar.death ?? Infinity)) others.add(cycle);
  }
  return withOneOn(others.add(bar.cycle), bar.birth);
}

// Each ordinary bar, cut wherever the harmonic cycle of its class changes. That cycle is the part of the bar's
// own that is orthogonal to the boundaries, so it changes if the new part of a boundary is not orthogonal to it.
function firstAttemptBars(cells, degree) {
  const [boundaries, bars] = [new Orthogonal(cells), barsOf(cells, ordinaryPairs(cells, degree))];
  const last = Math.max(-1, ...bars.map(({ death }) => death ?? Infinity));
  const cofaces = cells.flatMap((cell, place) => (cell.dim === degree + 1 && place <= last ? [[place, boundaries.add(cell.faces)]] : []));
  return bars.flatMap((bar) => {
    const cuts = cofaces.filter(([place, part]) => place > bar.birth && place < (bar.death ?? Infinity) && boundaries.inner(bar.cycle, part) !== 0n);
    const ends = [bar.birth, ...cuts.map(([place]) => place), bar.death];
    return barsOf(cells, ends.slice(1).map((death, k) => ({ birth: ends[k], death, of: bar.birth })));
  });
}

function addTerm(chain, place, x) {
  const sum = (chain.get(place) ?? ZERO).plus(x);
  if (sum.sign === 0) chain.delete(place);
  else chain.set(place, sum);
}

function boundaryOf(cells, chain) {
  const boundary = new Map();
  for (const [place, x] of chain) {
    for (const [face, c] of cells[place].faces) addTerm(boundary, face, x.times(new Ratio(c)));
  }
  return boundary;
}

// The boundary of a chain other than 0, its last cell, and each coface τ for which ⟨chain, ∂τ⟩ is not 0, in order.
function examined(cells, chain) {
  const birth = Math.max(...chain.keys());
  const products = [];
  cells.forEach((cell, place) => {
    let product = ZERO;
    for (const [face, c] of cell.faces) {
      if (chain.has(face)) product = product.plus(chain.get(face).times(new Ratio(c)).over(cells[face].weight));
    }
    if (product.sign !== 0) products.push({ place, product });
  });
  const [boundary, death] = [boundaryOf(cells, chain), products[0]?.place ?? null];
  const [span] = boundary.size ? [] : barsOf(cells, [{ birth, death }]);
  return { boundary, birth, death, products, span };
}
