// The text format of docs/compute/formats.md, and chains as a student types them.
//
// A *shape* is a cell without its value: its `name` in a chain, how it is `spelt` on its line, its `dim`, the `key`
// that orders ties as in the package, and its `rim`, a list of the names of its faces with their coefficients.

const SCENE = JSON.parse(document.getElementById("scene").textContent); // from __init__.py
const HEADER = "exacthcb-filtration version 2";
const STRING = String.raw`"(?:[^"\\]|\\.)*"`;
const OTHER_CELL = String.raw`(?:cube|polygon|cell)\([0-9., ]+\)`;
const INTEGER = /^(0|-?[1-9]\d{0,99})$/;

// Integers go before words, and words go by their code points.
function compareLabels(a, b) {
  if (typeof a !== typeof b) return typeof a === "string" ? 1 : -1;
  if (typeof a !== "string") return signOf(a - b);
  const [first, second] = [a, b].map((word) => [...word].map((letter) => BigInt(letter.codePointAt(0))));
  return compareKeys(first, second);
}

function compareKeys(a, b) {
  for (let i = 0; i < Math.min(a.length, b.length); i++) {
    if (a[i] !== b[i]) return compareLabels(a[i], b[i]);
  }
  return a.length - b.length;
}

function spellLabel(label) {
  if (typeof label !== "string") return String(label);
  const isPlain = /^[^\p{C}\p{Z}#:,;"'()[\]{}]+$/u.test(label) && !INTEGER.test(label) && label === label.normalize();
  return isPlain ? label : JSON.stringify(label);
}

function readLabel(word) {
  if (!word.startsWith('"')) return INTEGER.test(word) ? BigInt(word) : word.normalize();
  try {
    return JSON.parse(word);
  } catch {
    throw new Complaint(`${word} is not a quoted label as JSON spells one`);
  }
}

// `sign` is that of the order in which the vertices were given.
function simplex(labels) {
  require(labels.length > 0, "a simplex needs a vertex");
  require(labels.length <= 33, "a simplex has at most 33 vertices");
  require(new Set(labels).size === labels.length, "a vertex is repeated in this simplex");
  const key = labels.toSorted(compareLabels);
  const swaps = labels.flatMap((a, i) => labels.slice(i).filter((b) => compareLabels(a, b) > 0)).length;
  const spell = (vertices) => vertices.map(spellLabel).join(" ");
  const rim = key.length > 1 ? key.map((_, i) => [`[${spell(key.toSpliced(i, 1))}]`, i % 2 ? -1n : 1n]) : [];
  return { name: `[${spell(key)}]`, spelt: spell(key), dim: key.length - 1, key, rim, sign: swaps % 2 ? -1n : 1n, isSimplex: true };
}

// An axis is a point [i] or an interval [i, j]. The k-th interval gives (−1)^k·(upper end − lower end).
function cube(axes) {
  const nameOf = (own) => `cube(${own.map((axis) => axis.join("..")).join(", ")})`;
  const intervals = [...axes.keys()].filter((i) => axes[i].length === 2);
  const isUnit = ([low, high]) => high === low + 1n || (high === 0n && low > 0n);
  require(intervals.every((i) => isUnit(axes[i])), "an interval of a cube runs from a number to the next, as in 3..4");
  const rim = intervals.flatMap((i, k) => [0, 1].map((end) => [nameOf(axes.with(i, [axes[i][end]])), (k + end) % 2 ? 1n : -1n]));
  const key = axes.map((axis) => 2n * axis[0] + BigInt(axis.length - 1));
  return { name: nameOf(axes), spelt: nameOf(axes), dim: intervals.length, key, rim, sign: 1n };
}

// It runs from its least corner to the lesser neighbour.
function polygon(corners) {
  require(corners.length >= 4 && new Set(corners).size === corners.length, "a polygon has four or more different corners");
  const start = corners.indexOf(corners.toSorted(compareLabels)[0]);
  const [first, ...rest] = [...corners.slice(start), ...corners.slice(0, start)];
  const sign = rest[0] < rest.at(-1) ? 1n : -1n;
  const key = [first, ...(sign > 0n ? rest : rest.toReversed())];
  const rim = key.map((corner, i) => simplex([corner, key[(i + 1) % key.length]])).map((side) => [side.name, side.sign]);
  return { name: `polygon(${key.join(", ")})`, spelt: `polygon(${key.join(", ")})`, dim: 2, key, rim, sign };
}

// The terms of a sum such as `2 [1 2] - 1/3 ∂[1 3 4]`.
function readTerms(text) {
  const cell = String.raw`\[(?:${STRING}|[^\]"])*\]|${OTHER_CELL}`;
  const term = new RegExp(String.raw`\s*([-+−]?)\s*([\d.][\d./]*)?\s*[*·]?\s*([∂d]?)\s*(${cell})\s*`, "y");
  const terms = [];
  while (term.lastIndex < text.length && !["", "0"].includes(text.trim())) {
    const [start, match] = [term.lastIndex, term.exec(text)];
    require(match && (match[1] || start === 0), `expected a term such as + 2 [1 3] or - ∂[1 2 3], not “${text.slice(start, start + 30)}”`);
    const [, sign, size, operator, name] = match;
    const shape = readShape(name);
    const factor = Ratio.parse(size ?? "1").times(new Ratio(sign && sign !== "+" ? -shape.sign : shape.sign));
    terms.push({ shape, factor, isBoundary: operator !== "" });
  }
  return terms;
}

function numberedCell(dim, number, boundary) {
  const sums = new Map();
  for (const { shape, factor, isBoundary } of readTerms(boundary ?? "")) {
    require(factor.bottom === 1n && !isBoundary, "a boundary is a sum of cells with whole coefficients");
    addTerm(sums, shape.name, factor);
  }
  const name = `cell(${dim}, ${number})`;
  const rim = [...sums].map(([face, c]) => [face, c.top]);
  return { name, spelt: dim ? `${name} = ${spellSum([...sums])}` : name, dim: Number(dim), key: [number], rim, sign: 1n };
}

function readShape(text) {
  const other = text.match(new RegExp(String.raw`^\s*(${OTHER_CELL})\s*(?:=(.*))?$`));
  if (!other) {
    const inside = text.trim().replace(/^\[(.*)\]$|^\((.*)\)$|^\{(.*)\}$/, "$1$2$3");
    const words = inside.match(new RegExp(String.raw`${STRING}|[^\s,;"]+|"`, "g")) ?? [];
    return simplex(words.map(readLabel));
  }
  const [, kind, inside] = other[1].match(/(\w+)\((.*)\)/);
  const words = inside.split(/[ ,]+/).filter(Boolean);
  const pattern = kind === "cube" ? /^\d{1,9}(\.\.\d{1,9})?$/ : /^\d{1,9}$/;
  const isNamed = words.length > 0 && words.every((word) => pattern.test(word)) && (kind !== "cell" || words.length === 2);
  require(isNamed, `${other[1]} is no cell such as cube(3..4, 5), polygon(0, 1, 2, 3) or cell(2, 7)`);
  if (kind === "cell") return numberedCell(...words.map(BigInt), other[2]);
  require(other[2] === undefined, `the name of ${other[1]} gives its boundary already`);
  return kind === "cube" ? cube(words.map((word) => word.split("..").map(BigInt))) : polygon(words.map(BigInt));
}

function readWeight(word) {
  const weight = Ratio.parse(word.trim());
  require(weight.sign > 0, `a weight must be positive, unlike ${word.trim()}`);
  return weight;
}

// Run a function, and put the number of a line before its complaint.
function atLine(line, action) {
  try {
    return action();
  } catch (error) {
    if (!(error instanceof Complaint) || !line) throw error;
    throw Object.assign(new Complaint(`line ${line}: ${error.message}`), { line });
  }
}

function checkFaces(cells, cell) {
  for (const face of cell.faces.keys()) {
    require(cells[face].dim === cell.dim - 1, `the face ${cells[face].name} of ${cell.name} has the wrong dimension`);
    require(cells[face].level <= cell.level, `${cell.name} enters at ${cell.value}, before its face ${cells[face].name} at ${cells[face].value}`);
  }
  const boundary = new Map([...cell.faces].map(([face, c]) => [face, new Ratio(c)]));
  require(boundaryOf(cells, boundary).size === 0, `the boundary of ${cell.name} is not a cycle`);
}

// A filtration of shapes that have a `value` and a `weight`. Each cell gets its `level`, the place of its value
// in `values`, and the `faces` that reference.js needs. Above `maxDegree`, a skeleton has too few cells.
function filtrationOf(entries, maxDegree = Infinity) {
  require(entries.length <= SCENE.most_cells, `the lab takes up to ${SCENE.most_cells} cells, not ${entries.length}`);
  const cells = entries.map((entry) => ({ ...entry })).sort((a, b) => Value.compare(a.value, b.value) || a.dim - b.dim || compareKeys(a.key, b.key));
  const [values, placeOf] = [[], new Map()];
  cells.forEach((cell, place) => {
    const line = Math.max(cell.line ?? 0, cells[placeOf.get(cell.name)]?.line ?? 0);
    atLine(line, () => require(!placeOf.has(cell.name), `${cell.name} is listed twice`));
    placeOf.set(cell.name, place);
    if (place === 0 || Value.compare(cell.value, values.at(-1)) > 0) values.push(cell.value);
    Object.assign(cell, { level: values.length - 1, value: values.at(-1) });
  });
  for (const cell of cells) {
    for (const [face] of cell.rim) atLine(cell.line, () => require(placeOf.has(face), `${cell.name} lacks its face ${face}`));
    cell.faces = new Map(cell.rim.map(([face, c]) => [placeOf.get(face), c]));
  }
  for (const cell of cells) atLine(cell.line, () => checkFaces(cells, cell));
  return { cells, values, placeOf, maxDegree };
}

function readLine(line) {
  const parts = line.match(new RegExp(String.raw`^((?:${STRING}|[^":#])*):([^:#]*)(?::([^:#]*))?(?:#.*)?$`));
  require(parts, `expected “vertices : value” or “vertices : value : weight”, not “${line.trim().slice(0, 40)}”`);
  const shape = readShape(parts[1]);
  require(!/^cell\([1-9]/.test(shape.name) || parts[1].includes("="), `give the boundary of ${shape.name}, after =`);
  return { ...shape, value: Value.parse(parts[2].trim()), weight: readWeight(parts[3] ?? "1") };
}

function readFiltration(text) {
  const entries = [];
  text.split(/\r\n|\r|\n/).forEach((line, k) => {
    if (!["", HEADER].includes(line.split("#")[0].trim())) entries.push({ ...atLine(k + 1, () => readLine(line)), line: k + 1 });
  });
  return filtrationOf(entries, Number(text.match(/^# *exacthcb: *max-degree +(\d{1,9})\b/m)?.[1] ?? Infinity));
}

function spellFiltration({ cells, maxDegree }) {
  const lines = cells.map(({ spelt, value, weight }) => `${spelt} : ${value}${String(weight) === "1" ? "" : ` : ${weight.toDecimal()}`}`);
  if (!cells.every((cell) => cell.isSimplex)) lines.unshift(HEADER);
  if (maxDegree < Infinity) lines.unshift(`# exacthcb: max-degree ${maxDegree}`);
  return lines.map((line) => `${line}\n`).join("");
}

// Of pairs of a name and a coefficient.
function spellSum(terms) {
  const spelt = terms.map(([name, x]) => `${x.sign < 0 ? "-" : "+"} ${String(x.size) === "1" ? "" : `${x.size} `}${name}`);
  return spelt.join(" ").replace(/^\+ /, "").replace(/^- /, "-") || "0";
}

function spellChain({ cells }, chain) {
  const terms = [...chain].sort(([a], [b]) => compareKeys(cells[a].key, cells[b].key));
  return spellSum(terms.map(([place, x]) => [cells[place].name, x]));
}

function readChain({ cells, placeOf }, text) {
  const chain = new Map();
  for (const { shape, factor, isBoundary } of readTerms(text)) {
    require(placeOf.has(shape.name), `${shape.name} is not in the filtration`);
    const term = new Map([[placeOf.get(shape.name), factor]]);
    for (const [place, x] of isBoundary ? boundaryOf(cells, term) : term) addTerm(chain, place, x);
  }
  require(new Set([...chain.keys()].map((place) => cells[place].dim)).size <= 1, "the terms of a chain must have one dimension");
  return chain;
}
