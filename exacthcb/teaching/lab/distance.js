// The bottleneck distance between two lists of bars, and the largest change of a value. `null` stands for ∞.

// Whether each of these rows can have a column of its own among its neighbours, by augmenting paths.
function canMatch(rows, neighbours) {
  const rowOf = new Map();
  function place(row, seen) {
    const free = neighbours(row).find((column) => !rowOf.has(column));
    for (const column of free === undefined ? neighbours(row) : [free]) {
      if (seen.has(column)) continue;
      seen.add(column);
      if (!rowOf.has(column) || place(rowOf.get(column), seen)) return rowOf.set(column, row);
    }
    return false;
  }
  return rows.every((row) => place(row, new Set()));
}

// The least bound within which every bar is near a partner, or is short enough to have none. If the long bars of
// each side can be given partners, then those of both can at once, by Mendelsohn and Dulmage's theorem.
function bottleneckDistance(first, second) {
  const known = new Map();
  function gap(a, b) {
    if (!known.has(a)) known.set(a, new Map());
    if (!known.get(a).has(b)) known.get(a).set(b, a.minus(b).size);
    return known.get(a).get(b);
  }
  function cost(a, b) {
    if ((a.to === null) !== (b.to === null)) return null;
    return a.to === null ? gap(a.from, b.from) : largest([gap(a.from, b.from), gap(a.to, b.to)]);
  }
  const costs = first.map((a) => second.map((b) => cost(a, b)));
  const halves = [first, second].map((bars) => bars.map((bar) => bar.to && gap(bar.to, bar.from).times(HALF)));
  const candidates = [...new Set([Value.of(ZERO), ...costs.flat(), ...halves.flat()])].filter(Boolean).sort(Value.compare);
  const rank = new Map(candidates.map((value, k) => [value, k]));
  function suffices(bound) {
    const isWithin = (value) => value !== null && rank.get(value) <= bound;
    const long = halves.map((own) => [...own.keys()].filter((k) => !isWithin(own[k])));
    const near = [
      first.map((_, i) => [...second.keys()].filter((j) => isWithin(costs[i][j]))),
      second.map((_, j) => [...first.keys()].filter((i) => isWithin(costs[i][j]))),
    ];
    return [0, 1].every((side) => canMatch(long[side], (row) => near[side][row]));
  }
  let [low, high] = [0, candidates.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (suffices(middle)) high = middle;
    else low = middle + 1;
  }
  return candidates[low] ?? null;
}

// Only for two filtrations of one complex with the same weights.
function largestChange(first, second) {
  const isAlike = (cell, other) => other?.spelt === cell.spelt && String(other.weight) === String(cell.weight);
  const others = first.cells.map((cell) => second.cells[second.placeOf.get(cell.name)]);
  if (first.cells.length !== second.cells.length || !first.cells.every((cell, k) => isAlike(cell, others[k]))) return null;
  return largest([Value.of(ZERO), ...first.cells.map((cell, k) => cell.value.minus(others[k].value).size)]);
}
