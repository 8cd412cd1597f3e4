// Draws the scene that page.py embeds. Floats place things; every number shown is an exact string.
// A user's labels reach the page through textContent alone.
"use strict";
(() => {
  const byId = (id) => document.getElementById(id);
  const scene = JSON.parse(byId("scene").textContent);
  const slider = byId("time");
  const picture = byId("complex");
  const chart = byId("barcode");
  const small = scene.vertices.length <= 30;
  let chosen = 0;

  function add(parent, tag, attributes, text) {
    const node = document.createElementNS(picture.namespaceURI, tag);
    for (const [key, value] of Object.entries(attributes)) node.setAttribute(key, value);
    if (text !== undefined) node.textContent = text;
    return parent.appendChild(node);
  }

  const extent = (axis) => {
    const all = scene.vertices.map((vertex) => vertex[axis]);
    const [low, high] = [Math.min(...all), Math.max(...all)];
    return { middle: (low + high) / 2, size: high - low };
  };
  const [across, down] = [extent("x"), extent("y")];
  const zoom = 1 / (Math.max(across.size / 360, down.size / 280) || 1);
  const at = scene.vertices.map((v) => [210 + (v.x - across.middle) * zoom, 175 - (v.y - down.middle) * zoom]);
  const outline = (vertices) => vertices.map((v) => at[v].join(",")).join(" ");
  const centre = (vertices) => [0, 1].map((k) => vertices.reduce((sum, v) => sum + at[v][k], 0) / vertices.length);

  picture.classList.toggle("large", !small);
  const shapes = scene.simplices.map(([level, vertices]) => {
    const [cx, cy] = at[vertices[0]];
    if (vertices.length === 1) return [level, add(picture, "circle", { class: "vertex", cx, cy, r: small ? 4 : 2 })];
    const kind = vertices.length === 2 ? "edge" : "triangle";
    return [level, add(picture, "polygon", { class: kind, points: outline(vertices) })];
  });
  const overlay = add(picture, "g", { id: "overlay" });
  (small ? scene.vertices : []).forEach((vertex, i) => {
    const away = Math.atan2(at[i][1] - 175, at[i][0] - 210);
    add(picture, "text", { class: "label", x: at[i][0] + 14 * Math.cos(away), y: at[i][1] + 4 + 14 * Math.sin(away) }, vertex.label);
  });

  function drawTerm(term, labelled) {
    const size = Math.abs(term.weight);
    let [x, y] = centre(term.vertices);
    let text = term.exact;
    if (term.vertices.length === 1) {
      add(overlay, "circle", { class: term.weight < 0 ? "term negative" : "term", cx: x, cy: y, r: 3 + 5 * size });
      y += 18;
    } else if (term.vertices.length === 2) {
      // The arrow shows the sign, so the label is the coefficient's size.
      const [from, to] = (term.weight < 0 ? [...term.vertices].reverse() : term.vertices).map((v) => at[v]);
      const angle = Math.atan2(to[1] - from[1], to[0] - from[0]);
      const arrow = add(overlay, "g", { class: "term", opacity: labelled ? 1 : 0.15 + 0.85 * size });
      add(arrow, "line", { x1: from[0], y1: from[1], x2: to[0], y2: to[1], "stroke-width": 0.8 + 3.2 * size });
      const transform = `translate(${x} ${y}) rotate(${(angle * 180) / Math.PI}) scale(${labelled ? 1 : 0.6 * size})`;
      add(arrow, "polygon", { points: "8,0 -6,6 -6,-6", transform });
      [x, y, text] = [x + 17 * Math.sin(angle), y - 15 * Math.cos(angle), text.replace("-", "")];
    } else {
      add(overlay, "polygon", { class: "term face", points: outline(term.vertices), opacity: 0.3 + 0.7 * size });
    }
    if (labelled && text.length <= 9) add(overlay, "text", { class: "coefficient", x, y: y + 4 }, text);
  }

  const [first, last] = [scene.times[0], scene.times.at(-1)];
  const xOf = (level) => (level === null ? 405 : 45 + (335 * (scene.times[level] - first)) / (last - first || 1));
  const pitch = Math.min(32, 300 / Math.max(1, scene.bars.length));
  const floor = 10 + pitch * Math.max(1, scene.bars.length);
  chart.setAttribute("viewBox", `0 0 420 ${floor + 28}`);
  const bars = scene.bars.map((bar, i) => {
    const y = 8 + pitch * (i + 0.5);
    const node = add(chart, "g", { class: "bar", role: "button", tabindex: 0, "aria-label": `${bar.label}, ${bar.span}` });
    add(node, "title", {}, bar.span);
    add(node, "rect", { class: "row", x: 0, y: y - pitch / 2, width: 420, height: pitch });
    add(node, "text", { x: 3, y: y + 4 }, bar.label);
    const width = Math.max(3, xOf(bar.death) - xOf(bar.birth));
    add(node, "rect", { x: xOf(bar.birth), y: y - pitch / 5, width, height: pitch / 2.5 });
    if (bar.death === null) add(node, "polygon", { points: `417,${y} 404,${y - pitch / 2.5} 404,${y + pitch / 2.5}` });
    node.addEventListener("click", () => choose(i));
    node.addEventListener("keydown", (event) => {
      if (event.key !== "Enter" && event.key !== " ") return;
      event.preventDefault();
      choose(i);
    });
    return node;
  });
  add(chart, "line", { x1: 45, x2: 405, y1: floor, y2: floor, stroke: "#777" });
  let free = -Infinity;
  scene.spelt.forEach((spelt, level) => {
    const text = spelt.split(" ≈ ").at(-1);
    const [x, half] = [xOf(level), 3.6 * text.length];
    if (x - half < free || x + half > 400 || text.length > 12) return;
    add(chart, "line", { x1: x, x2: x, y1: floor, y2: floor + 4, stroke: "#777" });
    add(chart, "text", { x, y: floor + 17, "text-anchor": "middle" }, text);
    free = x + half + 6;
  });
  if (scene.bars.some((bar) => bar.death === null)) add(chart, "text", { x: 406, y: floor + 17 }, "∞");
  const cursor = add(chart, "line", { id: "cursor", y1: 2, y2: floor });

  const stateOf = (bar, now) => (now < bar.birth ? "unborn" : bar.death !== null && now >= bar.death ? "dead" : "alive");

  function update() {
    const now = Number(slider.value);
    byId("now").textContent = `t = ${scene.spelt[now]}`;
    slider.setAttribute("aria-valuetext", scene.spelt[now]);
    for (const [level, shape] of shapes) shape.classList.toggle("absent", level > now);
    for (const end of ["x1", "x2"]) cursor.setAttribute(end, xOf(now));
    bars.forEach((node, i) => {
      node.classList.toggle("alive", stateOf(scene.bars[i], now) === "alive");
      node.setAttribute("aria-pressed", i === chosen);
    });
    for (const heading of document.querySelectorAll("h2[data-level]")) {
      heading.classList.toggle("current", Number(heading.dataset.level) === now);
    }
    const bar = scene.bars[chosen];
    overlay.replaceChildren();
    if (!bar) return void (byId("status").textContent = "There is no bar in this degree.");
    const state = stateOf(bar, now);
    const words = { unborn: "is not born yet", alive: "is harmonic now", dead: `has died: ${bar.product}` };
    byId("status").textContent = `${bar.label}, with the bar ${bar.span}, ${words[state]}.`;
    overlay.setAttribute("class", state);
    if (state === "dead") add(overlay, "polygon", { class: "killer", points: outline(bar.coface) });
    for (const term of bar.terms) drawTerm(term, small && bar.terms.length <= 24);
  }

  function choose(i) {
    chosen = i;
    const bar = scene.bars[i];
    byId("terms").replaceChildren();
    for (const term of bar ? bar.terms : []) {
      const row = byId("terms").insertRow();
      for (const text of [term.name, term.exact]) row.insertCell().textContent = text;
    }
    if (bar && stateOf(bar, Number(slider.value)) !== "alive") slider.value = bar.birth;
    update();
  }

  slider.max = scene.times.length - 1;
  slider.value = 0;
  slider.addEventListener("input", update);
  document.addEventListener("keydown", (event) => {
    const step = { ArrowLeft: -1, ArrowRight: 1 }[event.key];
    if (!step || event.target === slider || event.altKey || event.metaKey) return;
    slider.value = Number(slider.value) + step;
    update();
  });
  document.addEventListener("DOMContentLoaded", update);
  choose(0);
})();
