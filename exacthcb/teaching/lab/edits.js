// Changes of a filtration. Each gives a new one, and the names of the other cells that had to change with it.

// The places of a cell and of all that have it in their boundary, however indirectly.
function above({ cells }, place) {
  const found = new Set([place]);
  cells.forEach((cell, k) => [...cell.faces.keys()].some((face) => found.has(face)) && found.add(k));
  return found;
}

function below({ cells }, place) {
  const found = new Set([place]);
  for (const k of found) for (const face of cells[k].faces.keys()) found.add(face);
  return found;
}

function changed(filtration, entries, others = []) {
  const withoutLines = entries.map((entry) => ({ ...entry, line: undefined }));
  return { filtration: filtrationOf(withoutLines, filtration.maxDegree), others };
}

// A face that would be later, or a coface that would be earlier, moves to the same value.
function withValue(filtration, place, value) {
  const { cells } = filtration;
  const isRaised = Value.compare(value, cells[place].value) > 0;
  const inTheWay = [...(isRaised ? above : below)(filtration, place)];
  const moved = new Set(inTheWay.filter((k) => Value.compare(cells[k].value, value) === (isRaised ? -1 : 1)));
  const others = [...moved].filter((k) => k !== place).map((k) => cells[k].name);
  return changed(filtration, cells.map((cell, k) => (moved.has(k) ? { ...cell, value } : cell)), others);
}

function withWeight(filtration, place, weight) {
  return changed(filtration, filtration.cells.with(place, { ...filtration.cells[place], weight }));
}

function without(filtration, place) {
  const gone = above(filtration, place);
  const others = [...gone].slice(1).map((k) => filtration.cells[k].name);
  return changed(filtration, filtration.cells.filter((_, k) => !gone.has(k)), others);
}

// With any faces that it lacks, at the same value.
function withCell(filtration, shape, value) {
  require(!filtration.placeOf.has(shape.name), `${shape.name} is there already`);
  const added = new Map([[shape.name, shape]]);
  for (const { rim } of added.values()) {
    require(added.size <= SCENE.most_cells, `the lab takes up to ${SCENE.most_cells} cells`);
    for (const [face] of rim) if (!filtration.placeOf.has(face) && !added.has(face)) added.set(face, readShape(face));
  }
  const entries = [...added.values()].map((own) => ({ ...own, value, weight: ONE }));
  return changed(filtration, [...filtration.cells, ...entries], [...added.keys()].slice(1));
}

// Each value moves by up to `reach`, and then a cell waits for its faces, which keeps it within that reach.
function shaken(filtration, reach) {
  const values = [];
  for (const { value, faces } of filtration.cells) {
    const shift = reach.times(new Ratio(BigInt(Math.floor(9 * Math.random()) - 4), 4n));
    values.push(largest([value.plus(Value.of(shift)), ...[...faces.keys()].map((face) => values[face])]));
  }
  return changed(filtration, filtration.cells.map((cell, k) => ({ ...cell, value: values[k] })));
}

// A power of ten, of which between 12 and 120 span the values.
function unitOf({ values }) {
  const width = values.length > 1 ? values.at(-1).minus(values[0]).toFloat() : 100;
  const power = Math.max(-300, Math.min(300, Math.ceil(Math.log10(width / 120))));
  return Ratio.parse(`1e${power}`);
}
