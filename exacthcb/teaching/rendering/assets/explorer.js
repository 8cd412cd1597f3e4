// Draws the scene that page.py embeds. Floats place things; the numbers shown come as strings.
// A user's labels reach the page through textContent alone.
"use strict";
(() => {
  const byId = (id) => document.getElementById(id);
  const scene = JSON.parse(byId("scene").textContent);
  const [slider, mixer, chart] = [byId("time"), byId("weight"), byId("barcode")];
  const small = scene.vertices.length <= 30;
  const paired = scene.sides.length > 1;
  const bars = scene.sides.flatMap((side, s) => side.bars.map((bar) => ({ ...bar, side: s })));
  const steps = [...document.querySelectorAll("section[data-level]")];
  let chosen = 0;

  function add(parent, tag, attributes, text) {
    const node = document.createElementNS(chart.namespaceURI, tag);
    for (const [key, value] of Object.entries(attributes)) node.setAttribute(key, value);
    if (text !== undefined) node.textContent = text;
    return parent.appendChild(node);
  }

  // The complexes.
  const extent = (axis) => {
    const all = scene.vertices.map((vertex) => vertex[axis]);
    const [low, high] = [Math.min(...all), Math.max(...all)];
    return { middle: (low + high) / 2, size: high - low };
  };
  const [across, down] = [extent("x"), extent("y")];
  const zoom = 1 / (Math.max(across.size / (paired ? 270 : 400), down.size / 270) || 1);
  const [wide, tall] = [Math.max(120, across.size * zoom) + 56, Math.max(60, down.size * zoom) + 56];
  const at = scene.vertices.map((v) => [(v.x - across.middle) * zoom, (down.middle - v.y) * zoom]);
  const outline = (vertices) => vertices.map((v) => at[v].join(",")).join(" ");
  const centre = (vertices) => [0, 1].map((k) => vertices.reduce((sum, v) => sum + at[v][k], 0) / vertices.length);
  const shapes = [];
  const overlays = scene.sides.map((side, s) => {
    const viewBox = `${-wide / 2} ${-tall / 2} ${wide} ${tall}`;
    const picture = add(byId("complexes"), "svg", { viewBox, class: small ? "complex" : "complex large", role: "img" });
    picture.setAttribute("aria-label", "The complex at this time");
    if (paired) add(picture, "text", { class: "side", x: 6 - wide / 2, y: 22 - tall / 2 }, "FG"[s]);
    else picture.id = "complex";
    for (const [level, vertices] of side.simplices) {
      const [cx, cy] = at[vertices[0]];
      const kind = ["vertex", "edge"][vertices.length - 1] ?? "triangle";
      const place = kind === "vertex" ? { cx, cy, r: small ? 4 : 2 } : { points: outline(vertices) };
      shapes.push([level, add(picture, kind === "vertex" ? "circle" : "polygon", { class: kind, ...place })]);
    }
    const overlay = add(picture, "g", s ? {} : { id: "overlay" });
    (small ? scene.vertices : []).forEach((vertex, i) => {
      const away = Math.atan2(at[i][1], at[i][0]);
      const [x, y] = [at[i][0] + 14 * Math.cos(away), at[i][1] + 4 + 14 * Math.sin(away)];
      add(picture, "text", { class: "label", x, y }, vertex.label);
    });
    return overlay;
  });

  function drawTerm(overlay, term, labelled) {
    const size = Math.abs(term.weight);
    let [x, y] = centre(term.vertices);
    let text = term.exact.replace(/.+ ≈/, "≈");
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
    if (labelled) add(overlay, "text", { class: "coefficient", x, y: y + 4 }, text.replace("-", "−"));
  }

  // The bars, drawn at the size at which they are shown, so that their text stays readable.
  const stateOf = (bar, now) => (now < bar.birth ? "unborn" : bar.death !== null && now >= bar.death ? "dead" : "alive");
  const [first, last] = [scene.times[0], scene.times.at(-1)];
  let [rows, cursor, moving, xOf] = [[], null, [], null];

  function drawBar(i, y, pitch, width) {
    const bar = bars[i];
    const node = add(chart, "g", { class: `bar side${bar.side}`, role: "button", tabindex: 0 });
    node.setAttribute("aria-label", `${bar.label}, ${bar.span}`);
    add(node, "title", {}, bar.span);
    add(node, "rect", { class: "row", x: 0, y: y - pitch / 2, width, height: pitch });
    add(node, "text", { x: 3, y: y + 5 }, bar.label);
    const [left, right] = [bar.birth, bar.death].map((level) => xOf(level === null ? null : scene.times[level]));
    add(node, "rect", { x: left, y: y - pitch / 5, width: Math.max(3, right - left), height: pitch / 2.5 });
    node.addEventListener("click", () => choose(i));
    node.addEventListener("keydown", (event) => {
      if (event.key !== "Enter" && event.key !== " ") return;
      event.preventDefault();
      choose(i);
    });
    rows.push([i, node]);
  }

  // A track is a bar of F above, its partner in G below, a band that joins them, and the bar at λ on the band.
  function drawTrack(track, top, pitch, width) {
    const yOf = (k) => top + pitch * (0.5 + 1.6 * scene.path.weights[k]);
    const side = (end) => track.flatMap((stop, k) => (stop ? [`${xOf(stop[end])},${yOf(k)}`] : []));
    add(chart, "polygon", { class: "band", points: [...side(0), ...side(1).reverse()].join(" ") });
    [0, track.length - 1].forEach((k, s) => {
      const drawn = (bar, i) => bar.side === s && bar.span === track[k]?.[2] && !rows.some(([j]) => j === i);
      if (bars.some(drawn)) drawBar(bars.findIndex(drawn), yOf(k), pitch, width);
    });
    moving.push([track, yOf, add(chart, "line", { class: "moving" }), add(chart, "text", { class: "where" })]);
  }

  function drawChart() {
    const width = chart.clientWidth;
    const count = Math.max(1, scene.path ? 3 * scene.path.tracks.length : bars.length);
    const pitch = Math.max(scene.path ? 10 : 14, Math.min(24, (0.24 * innerHeight) / count));
    const floor = 6 + pitch * count;
    xOf = (time) => (time === null ? width - 10 : 46 + ((width - 84) * (time - first)) / (last - first || 1));
    chart.replaceChildren();
    chart.setAttribute("height", floor + 24);
    [rows, moving] = [[], []];
    const room = 9 * Math.max(...scene.ticks.map((tick) => String(tick).length)) + 8;
    const gap = xOf(scene.ticks[1] ?? last) - xOf(scene.ticks[0]);
    const every = [1, 2, 5, 10].find((k) => k * gap >= room) ?? 10;
    const offset = Math.round(scene.ticks[0] / (scene.ticks[1] - scene.ticks[0] || 1));
    const ticks = scene.ticks.filter((_, k) => (k + offset) % every === 0);
    for (const tick of bars.some((bar) => bar.death === null) ? [...ticks, null] : ticks) {
      add(chart, "line", { class: "rule", x1: xOf(tick), x2: xOf(tick), y1: 0, y2: floor + 4 });
      add(chart, "text", { x: xOf(tick), y: floor + 19, "text-anchor": "middle" }, String(tick ?? "∞").replace("-", "−"));
    }
    if (scene.path) scene.path.tracks.forEach((track, k) => drawTrack(track, 3 + 3 * pitch * k, pitch, width));
    else bars.forEach((_, i) => drawBar(i, 4 + pitch * (i + 0.5), pitch, width));
    cursor = add(chart, "line", { id: "cursor", y1: 0, y2: floor });
  }

  function updatePath() {
    const k = Number(mixer.value);
    byId("lambda").textContent = `λ = ${scene.path.spelt[k]}`;
    for (const [track, yOf, line, label] of moving) {
      const [x1, x2] = track[k] ? [xOf(track[k][0]), xOf(track[k][1])] : [0, 0];
      for (const [key, value] of Object.entries({ x1, x2, y1: yOf(k), y2: yOf(k) })) line.setAttribute(key, value);
      // The bar's name stands before it, or after it, or on it if there is no room at either end.
      const room = 8 * (track[k]?.[2].length ?? 0) + 16;
      const after = x2 + room < chart.clientWidth ? x2 + room / 2 : (x1 + x2) / 2;
      label.setAttribute("x", x1 - room > 30 ? x1 - room / 2 : after);
      label.setAttribute("y", yOf(0) / 2 + yOf(track.length - 1) / 2 + 5);
      label.textContent = track[k]?.[2] ?? "";
    }
  }

  function update() {
    const now = Number(slider.value);
    byId("now").textContent = `t = ${scene.spelt[now]}`;
    slider.setAttribute("aria-valuetext", scene.spelt[now]);
    for (const [level, shape] of shapes) shape.classList.toggle("absent", level > now);
    for (const end of ["x1", "x2"]) cursor.setAttribute(end, xOf(scene.times[now]));
    for (const [i, node] of rows) {
      node.classList.toggle("alive", stateOf(bars[i], now) === "alive");
      node.setAttribute("aria-pressed", i === chosen);
    }
    const current = steps.findLast((step) => Number(step.dataset.level) <= now);
    for (const step of steps) {
      step.classList.toggle("other", step !== current);
      step.querySelector("h2").classList.toggle("current", step === current);
    }
    if (steps.length) byId("early").hidden = Boolean(current);
    if (scene.path) updatePath();
    const bar = bars[chosen];
    overlays.forEach((overlay) => overlay.replaceChildren());
    if (!bar) return void (byId("status").textContent = "There is no bar in this degree.");
    const [state, overlay] = [stateOf(bar, now), overlays[bar.side]];
    const words = { unborn: "is not born yet", alive: "is harmonic now", dead: `has died: ${bar.product}` };
    const where = paired ? ` in ${"FG"[bar.side]}` : "";
    byId("status").textContent = `${bar.label}, with the bar ${bar.span}${where}, ${words[state]}.`;
    overlay.setAttribute("class", `overlay ${state}`);
    if (state === "dead") add(overlay, "polygon", { class: "killer", points: outline(bar.coface) });
    for (const term of bar.terms) drawTerm(overlay, term, small && bar.terms.length <= 24);
  }

  function choose(i) {
    chosen = i;
    const bar = bars[i];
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
  if (scene.path) {
    byId("mixing").hidden = false;
    byId("hint").prepend("A band joins a bar of F, above, to its partner in G, below. ");
    mixer.max = scene.path.weights.length - 1;
    mixer.value = mixer.max >> 1;
    mixer.addEventListener("input", updatePath);
  }
  document.addEventListener("keydown", (event) => {
    const step = { ArrowLeft: -1, ArrowRight: 1 }[event.key];
    if (!step || event.target.type === "range" || event.altKey || event.metaKey) return;
    slider.value = Number(slider.value) + step;
    update();
  });
  addEventListener("resize", () => {
    drawChart();
    update();
  });
  drawChart();
  choose(0);
})();
