// The complex in SVG. A student's labels reach the page through textContent alone.

const byId = (id) => document.getElementById(id);

function element(parent, tag, attributes = {}, text = "") {
  const node = document.createElementNS(parent.namespaceURI, tag);
  for (const [key, value] of Object.entries(attributes)) node.setAttribute(key, value);
  node.textContent = text;
  return parent.appendChild(node);
}

const [WIDTH, HEIGHT, MARGIN] = [440, 300, 32];
const distanceOf = (a, b) => Math.hypot(a[0] - b[0], a[1] - b[1]);
const middleOf = (points) => [0, 1].map((k) => points.reduce((sum, point) => sum + point[k], 0) / points.length);

// A point that is so much further from the middle of the picture.
function outwards([x, y], by) {
  const angle = Math.atan2(y - HEIGHT / 2 - 0.01, x - WIDTH / 2);
  return [x + by * Math.cos(angle), y + by * Math.sin(angle)];
}

// Pairs of a name and a point with y upwards, scaled into the picture.
function fitted(places) {
  const [across, up] = [0, 1].map((k) => {
    const all = places.map(([, point]) => point[k]);
    return { middle: (Math.min(...all) + Math.max(...all)) / 2, size: Math.max(...all) - Math.min(...all) };
  });
  const scale = 1 / (Math.max(across.size / (WIDTH - 2 * MARGIN), up.size / (HEIGHT - 2 * MARGIN)) || 1);
  return new Map(places.map(([name, [x, y]]) => [name, [WIDTH / 2 + scale * (x - across.middle), HEIGHT / 2 - scale * (y - up.middle)]]));
}

// For a filtration that comes without places: the corners of cubes where they are, and other vertices in a circle.
function placesFor({ cells }) {
  const vertices = cells.filter((cell) => cell.dim === 0).sort((a, b) => compareKeys(a.key, b.key));
  const point = ({ name, key }, i) => {
    const [row, column = 0, slice = 0] = name.startsWith("cube") ? key.map(Number) : [];
    const angle = (2 * Math.PI * i) / vertices.length;
    return row === undefined ? [Math.sin(angle), Math.cos(angle)] : [column + 0.37 * slice, 0.29 * slice - row];
  };
  return fitted(vertices.map((cell, i) => [cell.name, point(cell, i)]));
}

// The point of an ellipse that is furthest from those that are taken.
function freePlace(taken) {
  const turns = Array.from({ length: 97 }, (_, k) => (2 * Math.PI * k) / 97);
  const points = turns.map((turn) => [WIDTH / 2 + (WIDTH / 2 - MARGIN) * Math.sin(turn), HEIGHT / 2 - (HEIGHT / 2 - MARGIN) * Math.cos(turn)]);
  const room = (point) => Math.min(...taken.map((other) => distanceOf(point, other)));
  return points.reduce((best, point) => (room(point) > room(best) ? point : best));
}

class Picture {
  // `onCell` gets the place of a cell that was clicked, and `onSpace` a point where there is none.
  constructor(svg, onCell, onSpace, onMoved) {
    this.svg = svg;
    let drag = null;
    const pointOf = (event) => {
      const { x, y } = new DOMPoint(event.clientX, event.clientY).matrixTransform(svg.getScreenCTM().inverse());
      return [Math.max(8, Math.min(WIDTH - 8, x)), Math.max(8, Math.min(HEIGHT - 8, y))];
    };
    svg.addEventListener("pointerdown", (event) => {
      if (event.button !== 0) return;
      const place = event.target.dataset.place && Number(event.target.dataset.place);
      drag = { place, start: pointOf(event), hasMoved: false };
      svg.setPointerCapture(event.pointerId);
    });
    svg.addEventListener("pointermove", (event) => {
      if (!drag) return;
      drag.hasMoved ||= distanceOf(pointOf(event), drag.start) > 8;
      const cell = this.view.cells[drag.place];
      if (!drag.hasMoved || cell?.dim !== 0) return;
      this.view.places.set(cell.name, pointOf(event));
      this.draw(this.view);
    });
    svg.addEventListener("pointerup", () => {
      if (drag?.hasMoved) onMoved();
      else if (drag?.place !== undefined) onCell(drag.place);
      else if (drag) onSpace(drag.start);
      drag = null;
    });
    svg.addEventListener("pointercancel", () => (drag = null));
    // A finger on a vertex moves it, and anywhere else scrolls the page.
    svg.addEventListener("touchstart", (event) => event.target.tagName === "circle" && event.preventDefault(), { passive: false });
  }

  // For each cell, its vertices as points: an edge's from tail to head, and a face's round its middle.
  outlines({ cells, places }) {
    const corners = [];
    cells.forEach((cell) => {
      if (cell.dim === 0 && !places.has(cell.name)) places.set(cell.name, freePlace([...places.values()]));
      const faces = [...cell.faces].sort((a, b) => signOf(a[1] - b[1]));
      const points = cell.dim === 0 ? [places.get(cell.name)] : [...new Set(faces.flatMap(([face]) => corners[face]))];
      const [x, y] = middleOf(points);
      if (cell.dim > 1) points.sort((a, b) => Math.atan2(a[1] - y, a[0] - x) - Math.atan2(b[1] - y, b[0] - x));
      corners.push(points);
    });
    return corners;
  }

  shape(points, attributes, radius = 5) {
    if (points.length === 1) return element(this.svg, "circle", { cx: points[0][0], cy: points[0][1], r: radius, ...attributes });
    return element(this.svg, points.length === 2 ? "polyline" : "polygon", { points: points.join(" "), ...attributes });
  }

  write(kind, text, [x, y]) {
    element(this.svg, "text", { class: kind, x, y: y + 4 }, text);
  }

  // An edge shows the sign of its coefficient by an arrow. Any other cell has the number alone.
  term(points, x, share, isLabelled, kind) {
    const middle = middleOf(points);
    if (points.length !== 2) {
      this.shape(points, { class: `${kind} filled` }, 5 + 4 * share);
      if (isLabelled) this.write(kind, `${x.sign > 0 ? "+" : ""}${brief(x)}`, outwards(middle, points.length === 1 ? -24 : 0));
      return;
    }
    const [from, to] = x.sign > 0 ? points : points.toReversed();
    const angle = Math.atan2(to[1] - from[1], to[0] - from[0]);
    this.shape(points, { class: kind, "stroke-width": 1 + 3.5 * share });
    const transform = `translate(${middle}) rotate(${(180 * angle) / Math.PI}) scale(${0.45 + 0.55 * share})`;
    element(this.svg, "path", { class: kind, d: "M10 0L-7 7L-7 -7Z", transform });
    if (isLabelled) this.write(kind, brief(x.size), [middle[0] + 17 * Math.sin(angle), middle[1] - 17 * Math.cos(angle)]);
  }

  // `marked` maps places to classes, and `chains` classes to chains.
  draw(view) {
    const { cells, level, marked, chains } = (this.view = view);
    const outlines = this.outlines(view);
    const reach = (place) => outlines[place].reduce((sum, point, i, all) => sum + distanceOf(point, all.at(i - 1)), 0);
    const drawn = [...cells.keys()].filter((k) => cells[k].dim <= 2 && outlines[k].length > cells[k].dim);
    drawn.sort((a, b) => cells[b].dim - cells[a].dim || reach(b) - reach(a));
    const isSparse = cells.filter((cell) => cell.dim === 1).length <= 30;
    this.svg.replaceChildren();
    this.svg.classList.toggle("dense", !isSparse);
    for (const [place, kind] of marked) if (outlines[place].length) this.shape(outlines[place], { class: `marked ${kind}` }, 13);
    for (const place of drawn) this.shape(outlines[place], { class: cells[place].level > level ? "cell later" : "cell" }, 4);
    for (const [kind, chain] of chains) {
      const most = [...chain.values()].reduce((size, x) => Math.max(size, x.size.toFloat()), 0);
      for (const [place, x] of chain) {
        if (outlines[place].length) this.term(outlines[place], x, x.size.toFloat() / most || 0, chain.size <= 16, kind);
      }
    }
    for (const place of drawn) {
      const { dim, value, key, isSimplex } = cells[place];
      const middle = middleOf(outlines[place]);
      if (dim === 1 && isSparse && !chains.get("chain").has(place)) this.write("value", brief(value), middle);
      if (dim === 0 && isSimplex) this.write("label", String(key[0]).slice(0, 12), outwards(middle, 17));
      element(this.shape(outlines[place], { class: "target", "data-place": place }, 17), "title", {}, `${cells[place].name} at ${value}`);
    }
  }
}
