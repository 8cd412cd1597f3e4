// The state of the lab, what changes it, and `render`, which draws all of it afresh.

const state = {
  filtration: filtrationOf([]),
  kept: null, // a filtration to compare with
  places: new Map(), // of the vertices, by their names
  degree: 1,
  time: null, // a Value, or null for the end
  selected: null, // the name of a cell
  bar: null, // the kind and the key of a bar, whose cycle is then the chain
  exercise: null,
  isSolved: false,
};
const past = []; // filtrations to go back to
const flipped = new Set(); // names of the cells of the chain that were clicked twice
const MOST_COMPARED = 400; // bars
const tool = () => document.querySelector("[name=tool]:checked").value;
const selectedPlace = () => state.filtration.placeOf.get(state.selected);

function say(id, text, isError = false) {
  byId(id).textContent = isError ? `${text[0].toUpperCase()}${text.slice(1)}.` : text;
  byId(id).classList.toggle("error", isError);
}

// Run an action, and show its complaint, if it has one, in the element with this id.
function trying(id, action) {
  say(id, "");
  try {
    return action();
  } catch (error) {
    if (!(error instanceof Complaint)) throw error;
    say(id, error.message, true);
    if (id === "text-message") markLine(error.line);
  }
}

// What is computed of a filtration is kept with it. A bar's key is the name of the cell that starts it.
function barcode(filtration, kind) {
  if (!filtration) return new Map();
  const { cells } = filtration;
  const known = (filtration.known ??= new Map());
  const key = `${kind} ${state.degree}`;
  if (!known.has(key)) {
    const pairs = kind === "attempt" ? [] : { harmonic: harmonicPairs, ordinary: ordinaryPairs }[kind](cells, state.degree);
    const bars = kind === "attempt" ? firstAttemptBars(cells, state.degree) : barsOf(cells, pairs);
    known.set(key, new Map(bars.map((bar) => [`${cells[bar.of]?.name ?? ""}${cells[bar.birth].name}`, { ...bar, pairs }])));
  }
  return known.get(key);
}

function cycleOfBar() {
  const bar = barcode(state.filtration, state.bar.kind).get(state.bar.key);
  if (!bar) return new Map();
  bar.shown ??= state.bar.kind === "harmonic" ? shortestCycle(state.filtration.cells, bar.pairs, bar) : withOneOn(bar.cycle, bar.birth);
  return bar.shown;
}

const currentChain = () => trying("chain-message", () => readChain(state.filtration, byId("chain").value)) ?? new Map();

function currentLevel() {
  return state.filtration.values.findLastIndex((value) => state.time === null || Value.compare(value, state.time) <= 0);
}

// Drawing

const picture = new Picture(byId("picture"), clickCell, clickSpace, remember);
const charts = Object.fromEntries(["ordinary", "harmonic", "attempt"].map((kind) => [kind, new Chart(byId(kind), (key) => clickBar(kind, key))]));

function renderChain(chain, level) {
  const { cells } = state.filtration;
  const report = byId("facts");
  report.replaceChildren();
  if (chain.size === 0) return null;
  const facts = examined(cells, chain);
  const fact = (term, text) => element(report, "dt", {}, term) && element(report, "dd", {}, text.replaceAll(/(^|\s)-/g, "$1−"));
  const product = ({ place, product: x }) => `⟨z, ∂${cells[place].name}⟩ = ${String(x).length > 40 ? brief(x) : x}`;
  if (facts.boundary.size) {
    fact("Boundary", `∂z = ${spellChain(state.filtration, facts.boundary)}`);
    fact("Span", "It has none, since it is not a cycle.");
    return facts;
  }
  const { span, birth, death, products } = facts;
  const isHarmonic = cells[birth].level <= level && (death === null || level < cells[death].level);
  fact("Boundary", "∂z = 0, so it is a cycle.");
  fact("Span", span ? `${spanOf(span)}. It is ${isHarmonic ? "" : "not "}harmonic now.` : "It is empty: the cycle is never harmonic.");
  fact("Born with", `${cells[birth].name}, its last cell, at ${brief(cells[birth].value)}`);
  fact("Ended by", death === null ? "Nothing: it is orthogonal to every boundary." : `${product(products[0])}, at ${brief(cells[death].value)}`);
  return facts;
}

function renderCells(chain) {
  const { cells } = state.filtration;
  const list = byId("cells");
  const focused = document.activeElement.parentNode === list && document.activeElement.dataset.name;
  list.replaceChildren();
  cells.forEach(({ name, value, weight }, place) => {
    const isOn = tool() === "chain" ? chain.has(place) : name === state.selected;
    const button = element(list, "button", { type: "button", "aria-pressed": isOn, "data-name": name }, name);
    element(button, "small", {}, ` ${brief(value)}${String(weight) === "1" ? "" : `, weight ${brief(weight)}`}`);
    if (name === focused) button.focus();
  });
  keepOneTabStop([...list.children]);
}

// The slider of the selected cell counts halves of a unit. It is left alone while it is being moved.
function renderInspector() {
  const { cells, values } = state.filtration;
  const cell = cells[selectedPlace()];
  byId("inspector").disabled = !cell;
  byId("selected").textContent = cell?.name ?? "No cell";
  byId("value").value = cell ? cell.value : "";
  byId("weight").value = cell ? cell.weight.toDecimal() : "";
  byId("slider").setAttribute("aria-valuetext", cell ? brief(cell.value) : "");
  if (!cell || sliding) return;
  const steps = (value) => value.toFloat() / unitOf(state.filtration).times(HALF).toFloat();
  Object.assign(byId("slider"), { min: Math.floor(steps(values[0])) - 2, max: Math.ceil(steps(values.at(-1))) + 4 });
  byId("slider").value = Math.round(steps(cell.value));
}

function renderComparison() {
  const { filtration, kept } = state;
  byId("compared").hidden = byId("forget").hidden = !kept;
  byId("shake").textContent = `Shake each value by up to ${brief(Value.of(unitOf(kept ?? filtration)))}`;
  if (!kept) return;
  const change = largestChange(kept, filtration);
  const rows = [["change", "The largest change of a value", change]];
  for (const [kind, title] of [["harmonic", "Harmonic bars"], ["ordinary", "Ordinary bars"], ["attempt", "The first attempt’s bars"]]) {
    const sides = [kept, filtration].map((side) => [...barcode(side, kind).values()]);
    rows.push([kind, title, sides.some((bars) => bars.length > MOST_COMPARED) ? undefined : bottleneckDistance(...sides)]);
  }
  const most = Math.max(...rows.map(([, , distance]) => distance?.toFloat() ?? 0)) || 1;
  byId("distances").replaceChildren();
  for (const [kind, title, distance] of rows.slice(change ? 0 : 1)) {
    const isBeyond = change && distance !== undefined && (distance === null || Value.compare(distance, change) > 0);
    const row = element(byId("distances"), "tr", { id: `distance-${kind}`, class: isBeyond ? "beyond" : "" });
    element(row, "th", {}, title);
    element(row, "td", {}, distance === undefined ? "too many to compare" : brief(distance));
    const meter = element(element(row, "td"), "div", { class: "meter" });
    meter.style.width = `${distance === null ? 100 : (100 * (distance?.toFloat() ?? 0)) / most}%`;
    element(row, "td", {}, !change || kind === "change" || distance === undefined ? "" : isBeyond ? "beyond it" : "within it");
  }
  say("compare-message", change ? "" : "The two differ in their cells or weights, so stability promises nothing.");
}

function render() {
  const { filtration, kept } = state;
  const { cells, values } = filtration;
  const top = Math.min(filtration.maxDegree, Math.max(1, ...cells.map((cell) => cell.dim)));
  state.degree = Math.min(state.degree, top);
  byId("degree").replaceChildren(...Array.from({ length: top + 1 }, (_, dim) => new Option(dim, dim, false, dim === state.degree)));
  if (state.bar) byId("chain").value = spellChain(filtration, cycleOfBar()).replace(/^0$/, "");
  const [chain, level] = [currentChain(), currentLevel()];
  const facts = renderChain(chain, level);
  Object.assign(byId("time"), { max: values.length - 1, value: level });
  byId("now").textContent = level < 0 ? "" : `t = ${brief(values[level])}`.replace("= ≈", "≈ ");
  byId("time").setAttribute("aria-valuetext", byId("now").textContent);
  const marked = new Map();
  if (facts && !facts.boundary.size && facts.death !== null) marked.set(facts.death, "ending");
  if (tool() === "edit" && selectedPlace() !== undefined) marked.set(selectedPlace(), "selected");
  picture.draw({ cells, places: state.places, level, marked, chains: new Map([["chain", chain], ["rim", facts?.boundary ?? new Map()]]) });
  const axis = axisFor([...values, ...(kept?.values ?? [])]);
  for (const kind of kept ? ["ordinary", "harmonic", "attempt"] : ["ordinary", "harmonic"]) {
    charts[kind].draw(barcode(filtration, kind), barcode(kept, kind), axis, values[level] ?? values[0], state.bar?.kind === kind && state.bar.key);
  }
  byId("harmonic").classList.toggle("covered", Boolean(state.exercise?.hidesBars) && !state.isSolved);
  for (const node of document.querySelectorAll("[data-tool]")) node.hidden = node.dataset.tool !== tool();
  byId("undo").disabled = past.length === 0;
  renderCells(chain);
  renderInspector();
  renderComparison();
}

// Changes of the filtration

function setFiltration(filtration, isTyped = false) {
  state.filtration = filtration;
  if (isTyped) return;
  byId("text").value = spellFiltration(filtration);
  say("text-message", "");
  markLine();
}

const namesOf = (others) => `${others.slice(0, 6).join(", ")}${others.length > 6 ? ` and ${others.length - 6} more` : ""}`;

// `change` gives what the functions of edits.js do, and `words` says what became of the other cells.
function edit(change, words = "") {
  trying("edit-message", () => {
    const { filtration, others } = change();
    past.push(state.filtration);
    setFiltration(filtration);
    if (others.length) say("edit-message", `${words} ${namesOf(others)}.`);
    render();
    remember();
  });
}

const MOVED_TOO = "No face may enter after its cell, so these moved too:";
let sliding = null; // the filtration in which the slider was taken up, so that moving it back restores all

byId("slider").addEventListener("input", () => {
  if (!sliding) past.push((sliding = state.filtration));
  const value = Value.of(unitOf(sliding).times(new Ratio(BigInt(byId("slider").valueAsNumber), 2n)));
  const { filtration, others } = withValue(sliding, sliding.placeOf.get(state.selected), value);
  setFiltration(filtration);
  say("edit-message", others.length ? `${MOVED_TOO} ${namesOf(others)}.` : "");
  render();
});
for (const kind of ["pointerup", "blur"]) byId("slider").addEventListener(kind, () => {
  sliding = null;
  renderInspector();
});
byId("slider").addEventListener("change", remember);
byId("value").addEventListener("change", () => edit(() => withValue(state.filtration, selectedPlace(), Value.parse(byId("value").value.trim())), MOVED_TOO));
byId("weight").addEventListener("change", () => edit(() => withWeight(state.filtration, selectedPlace(), readWeight(byId("weight").value))));
byId("remove").addEventListener("click", () => edit(() => without(state.filtration, selectedPlace()), "Without that face, these went too:"));
byId("shake").addEventListener("click", () => {
  state.kept ??= state.filtration;
  edit(() => shaken(state.kept, unitOf(state.kept)));
});
byId("adding").addEventListener("submit", (event) => {
  event.preventDefault();
  edit(() => {
    const [shape, typed] = [readShape(byId("new").value), byId("new-value").value.trim()];
    const afterAll = state.filtration.values.at(-1)?.plus(Value.of(unitOf(state.filtration))) ?? Value.of(ZERO);
    const result = withCell(state.filtration, shape, typed ? Value.parse(typed) : afterAll);
    [state.selected, state.time, byId("new").value] = [shape.name, null, ""];
    return result;
  }, "It needs these faces, so they were added with it:");
});

function undo() {
  if (past.length === 0) return;
  sliding = null;
  setFiltration(past.pop());
  say("edit-message", "");
  render();
  remember();
}

byId("undo").addEventListener("click", undo);
document.addEventListener("keydown", (event) => {
  const isTyping = event.target.matches("textarea, [type=text]");
  if (event.key === "z" && (event.ctrlKey || event.metaKey) && !isTyping) undo();
});

// The numbers beside the text, with that of a faulty line marked.
function markLine(faulty = null) {
  const [text, numbers] = [byId("text"), byId("lines")];
  numbers.replaceChildren();
  text.value.split("\n").forEach((_, k) => element(numbers, "div", { class: k + 1 === faulty ? "faulty" : "" }, k + 1));
  text.setAttribute("aria-invalid", faulty !== null);
  numbers.scrollTop = text.scrollTop;
}

byId("text").addEventListener("scroll", () => (byId("lines").scrollTop = byId("text").scrollTop));
byId("text").addEventListener("input", () => {
  markLine();
  trying("text-message", () => {
    const filtration = readFiltration(byId("text").value);
    past.push(state.filtration);
    setFiltration(filtration, true);
    render();
    remember();
  });
  if (byId("text-message").textContent) byId("text-message").append(" The page shows the last text that was right.");
});

// Clicks

function setChain(chain) {
  state.bar = null;
  byId("chain").value = chain.size ? spellChain(state.filtration, chain) : "";
}

// The first click adds a cell in the direction that cancels most of the boundary. The second turns it round, and
// the third takes it away. A cell of the next dimension adds its boundary.
function clickIntoChain(place) {
  const { cells } = state.filtration;
  const { dim, name } = cells[place];
  if (dim !== state.degree && dim !== state.degree + 1) return `In degree ${state.degree}, a chain has cells of dimension ${state.degree}, unlike ${name}.`;
  const chain = new Map([...currentChain()].filter(([own]) => cells[own].dim === state.degree));
  if (dim > state.degree) {
    for (const [face, c] of cells[place].faces) addTerm(chain, face, new Ratio(c));
  } else if (!chain.has(place)) {
    const [plus, minus] = [ONE, MINUS_ONE].map((x) => boundaryOf(cells, new Map([...chain, [place, x]])).size);
    chain.set(place, minus < plus ? MINUS_ONE : ONE);
    flipped.delete(name);
  } else if (flipped.delete(name)) {
    chain.delete(place);
  } else {
    chain.set(place, chain.get(place).times(MINUS_ONE));
    flipped.add(name);
  }
  setChain(chain);
  return "";
}

function clickCell(place) {
  const cell = state.filtration.cells[place];
  say("edit-message", tool() === "chain" ? clickIntoChain(place) : "");
  if (tool() === "edit") [state.selected, sliding] = [cell.name, null];
  if (tool() === "add" && cell.isSimplex) {
    const typed = byId("new").value.trim();
    const labels = typed ? (trying("edit-message", () => readShape(typed).key) ?? []) : [];
    const isThere = cell.key.every((label) => labels.includes(label));
    const chosen = isThere ? labels.filter((label) => !cell.key.includes(label)) : [...new Set([...labels, ...cell.key])];
    byId("new").value = chosen.map(spellLabel).join(" ");
  }
  render();
  remember();
}

function clickSpace(point) {
  if (tool() !== "add") return;
  let label = 1n;
  while (state.filtration.placeOf.has(`[${label}]`)) label++;
  state.places.set(`[${label}]`, point);
  edit(() => withCell(state.filtration, simplex([label]), state.filtration.values[0] ?? Value.of(ZERO)));
}

function clickBar(kind, key) {
  const bar = barcode(state.filtration, kind).get(key);
  if (!bar) return;
  state.time = bar.from;
  if (kind !== "attempt") state.bar = { kind, key };
  render();
  remember();
}

// Most controls change a part of the state, and then all is drawn and remembered.
function on(id, kind, action) {
  byId(id).addEventListener(kind, (event) => {
    action(event);
    render();
    remember();
  });
}

function setLevel(level) {
  const { values } = state.filtration;
  state.time = values[Math.max(0, level) < values.length - 1 ? Math.max(0, level) : -1] ?? null;
}

byId("cells").addEventListener("click", (event) => {
  const name = event.target.closest("button")?.dataset.name;
  if (name) clickCell(state.filtration.placeOf.get(name));
});
moveByArrows(byId("cells"), () => [...byId("cells").children]);
on("tools", "change", () => say("edit-message", ""));
on("chain", "input", () => (state.bar = null));
on("clear", "click", () => setChain(new Map()));
on("time", "input", () => setLevel(byId("time").valueAsNumber));
on("earlier", "click", () => setLevel(currentLevel() - 1));
on("later", "click", () => setLevel(currentLevel() + 1));
on("keep", "click", () => (state.kept = state.filtration));
on("forget", "click", () => (state.kept = null));
on("degree", "change", () => {
  state.degree = Number(byId("degree").value);
  setChain(new Map());
});

// Examples, exercises, links and files

function load({ text, kept, places, degree }) {
  const [filtration, other] = [readFiltration(text), kept ? readFiltration(kept) : null];
  const edges = filtration.cells.filter((cell) => cell.dim === 1);
  Object.assign(state, { kept: other, places: places?.length ? fitted(places) : placesFor(filtration), time: null, exercise: null });
  Object.assign(state, { degree: degree ?? Number(edges.length > 0), selected: edges.at(-1)?.name ?? null });
  [past.length, sliding, byId("exercise").value, byId("answering").hidden] = [0, null, "", true];
  setFiltration(filtration);
  setChain(new Map());
  for (const id of ["edit-message", "verdict", "question", "message"]) say(id, "");
}

function startExercise(index) {
  const exercise = EXERCISES[index];
  require(exercise, "there is no such exercise");
  load({ ...exercise.start, degree: exercise.degree });
  Object.assign(state, { exercise, isSolved: false });
  say("question", exercise.question);
  Object.assign(byId("answer"), { value: "", placeholder: exercise.hint });
  [byId("exercise").value, byId("answering").hidden, byId("example").value] = [index, false, ""];
  document.querySelector(`[name=tool][value=${index === 3 ? "edit" : "chain"}]`).checked = true;
}

// The address of the page always holds its state.
function link() {
  const places = [...state.places].filter(([name]) => state.filtration.placeOf.has(name));
  const parts = new URLSearchParams({
    version: 1,
    filtration: spellFiltration(state.filtration),
    places: JSON.stringify(places.map(([name, point]) => [name, point.map(Math.round)])),
    degree: state.degree,
  });
  if (state.kept) parts.set("kept", spellFiltration(state.kept));
  if (state.time) parts.set("time", state.time);
  if (byId("chain").value) parts.set("chain", byId("chain").value);
  if (state.exercise) parts.set("exercise", EXERCISES.indexOf(state.exercise) + 1);
  return `${location.href.split("#")[0]}#${parts}`;
}

// Browsers limit how often the address may change, so that waits for a pause.
function remember() {
  byId("link").hidden = true;
  clearTimeout(remember.timer);
  remember.timer = setTimeout(() => history.replaceState(null, "", link()), 300);
}

function readPlaces(text) {
  try {
    const places = new Map(JSON.parse(text));
    if ([...places.values()].every(([x, y]) => Number.isFinite(x) && Number.isFinite(y))) return places;
  } catch {
    // The complaint below covers this too.
  }
  throw new Complaint("the places of its vertices are damaged");
}

// The places stand after the filtration in a link, so one that was cut short is refused.
function followLink() {
  const parts = new URLSearchParams(location.hash.slice(1));
  if (parts.has("filtration")) {
    require(parts.get("version") === "1", "it is from another version of the lab");
    const [places, degree] = [readPlaces(parts.get("places") ?? ""), parts.get("degree") ?? ""];
    require(/^\d{1,2}$/.test(degree), "it has no degree");
    const time = parts.has("time") ? Value.parse(parts.get("time")) : null;
    load({ text: parts.get("filtration"), kept: parts.get("kept"), degree: Number(degree) });
    const shared = { filtration: state.filtration, kept: state.kept, degree: state.degree, places, time };
    if (parts.has("exercise")) startExercise(parts.get("exercise") - 1);
    Object.assign(state, shared);
    setFiltration(shared.filtration);
    [byId("chain").value, byId("example").value] = [parts.get("chain") ?? "", ""];
  } else if (parts.has("exercise")) {
    startExercise(parts.get("exercise") - 1);
  }
}

function openLink() {
  trying("message", followLink);
  if (byId("message").textContent) byId("message").prepend("This link cannot be opened. ");
  render();
}

on("example", "change", () => load(SCENE.examples[byId("example").value]));
on("exercise", "change", () => (byId("exercise").value ? startExercise(Number(byId("exercise").value)) : load(SCENE.examples[0])));
on("answering", "submit", (event) => {
  event.preventDefault();
  trying("verdict", () => {
    const [isRight, why] = state.exercise.judge(readFiltration(state.exercise.start.text), byId("answer").value.trim(), byId("chain").value);
    say("verdict", `${isRight ? "Right." : "Not yet."} ${why}`);
    state.isSolved = isRight;
  });
});
byId("share").addEventListener("click", async () => {
  Object.assign(byId("link"), { hidden: false, value: link() }).select();
  const isCopied = await (navigator.clipboard?.writeText(link()) ?? Promise.reject()).then(() => true, () => false);
  const where = location.protocol === "file:" ? " It names this file, so others need the part from # on, and their own copy of the page." : "";
  say("message", `${isCopied ? "The link is copied." : "Copy this link."}${where}`);
});
byId("save").addEventListener("click", () => {
  const href = URL.createObjectURL(new Blob([spellFiltration(state.filtration)], { type: "text/plain" }));
  Object.assign(document.createElement("a"), { href, download: "filtration.txt" }).click();
  say("message", "The command reads this file: exacthcb barcode filtration.txt");
});
byId("open").addEventListener("click", () => byId("file").click());
byId("file").addEventListener("change", async () => {
  const [file] = byId("file").files;
  const text = await file.text();
  trying("message", () => load({ text }));
  if (byId("message").textContent) byId("message").prepend(`${file.name} cannot be opened. `);
  [byId("file").value, byId("example").value] = ["", ""];
  render();
  remember();
});
addEventListener("hashchange", openLink);

SCENE.examples.forEach(({ title }, k) => byId("example").add(new Option(title, k, false, k === 0)));
EXERCISES.forEach((_, k) => byId("exercise").add(new Option(k + 1, k)));
load({ ...SCENE.examples[0], degree: SCENE.degree });
openLink();
