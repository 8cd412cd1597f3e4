// The slider, the bars and the text of the scene that page.py embeds. `painter`, from complex.js or field.js,
// draws the complex. Floats place things; the numbers shown come as strings.
// A user's labels reach the page through textContent alone.
function byId(id) {
  return document.getElementById(id);
}

function add(parent, tag, attributes, text) {
  const node = document.createElementNS(byId("barcode").namespaceURI, tag);
  for (const [key, value] of Object.entries(attributes)) node.setAttribute(key, value);
  if (text !== undefined) node.textContent = text;
  return parent.appendChild(node);
}

(() => {
  const scene = JSON.parse(byId("scene").textContent);
  const [slider, mixer, chart] = [byId("time"), byId("weight"), byId("barcode")];
  const paired = scene.sides.length > 1;
  const bars = scene.sides.flatMap((side, s) => side.bars.map((bar) => ({ ...bar, side: s })));
  const steps = [...document.querySelectorAll("section[data-level]")];
  const paint = painter(scene);
  // `now` is a place in `scene.times`. The slider offers the places in `stops`, and only ever shows `now`.
  let [chosen, now, stops, step] = [0, 0, [], undefined];

  // The bars, drawn at the size at which they are shown, so that their text stays readable.
  const stateOf = (bar, now) => (now < bar.birth ? "unborn" : bar.death !== null && now >= bar.death ? "dead" : "alive");
  const [first, last] = scene.range;
  let [rows, cursor, moving, xOf] = [[], null, [], null];

  function drawBar(i, y, pitch, width) {
    const bar = bars[i];
    const node = add(chart, "g", { class: `bar side${bar.side}`, role: "button", tabindex: 0 });
    node.setAttribute("aria-label", `${bar.label}, ${bar.span}`);
    add(node, "title", {}, bar.span);
    add(node, "rect", { class: "row", x: 0, y: y - pitch / 2, width, height: pitch });
    add(node, "text", { x: 3, y: y + 5 }, bar.label);
    const [left, right] = [bar.birth, bar.death].map((level) => xOf(level === null ? null : scene.times[level]));
    const height = Math.min(12, pitch / 2.5);
    add(node, "rect", { x: left, y: y - height / 2, width: Math.max(3, right - left), height });
    if (scene.field) {
      // The bars of real data are short beside their axis, so each has its ends written out.
      const isLeft = left > width / 2;
      const [x, anchor] = isLeft ? [left - 6, "end"] : [Math.min(right + 6, width - 7 * bar.span.length), "start"];
      add(node, "text", { class: "ends", x, y: y + 4, "text-anchor": anchor }, bar.span);
    }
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
    const isTouch = matchMedia("(pointer: coarse), (max-width: 600px)").matches;
    const least = (isTouch ? 44 : 15) * (scene.path ? 0.7 : 1);
    const pitch = Math.max(least, Math.min(24, (0.24 * innerHeight) / count));
    const floor = 6 + pitch * count;
    const indent = 20 + 8 * Math.max(3, ...bars.map((bar) => bar.label.length));
    xOf = (time) => (time === null ? width - 10 : indent + ((width - indent - 38) * (time - first)) / (last - first || 1));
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

  // A time that the axis does not reach gets no cursor, but a sign on the side where it lies.
  function drawCursor() {
    const time = scene.times[now];
    const isOff = time < first || time > last;
    cursor.setAttribute("visibility", isOff ? "hidden" : "visible");
    for (const end of ["x1", "x2"]) cursor.setAttribute(end, isOff ? 0 : xOf(time));
    const words = `${byId("now").textContent} is ${time < first ? "before" : "after"} this axis`;
    byId("off").textContent = isOff ? (time < first ? `◀ ${words}` : `${words} ▶`) : "";
    Object.assign(byId("off").style, time < first ? { left: "3.5em", right: "" } : { left: "", right: "0" });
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

  // Each step's text starts at its top.
  function showStep() {
    const current = steps.findLast((section) => Number(section.dataset.level) <= scene.levels[now]);
    for (const section of steps) {
      section.classList.toggle("other", section !== current);
      section.querySelector("h2").classList.toggle("current", section === current);
    }
    if (steps.length) byId("early").hidden = Boolean(current);
    if (current === step) return;
    step = current;
    byId("text").scrollTop = 0;
    if (byId("text").getBoundingClientRect().top < 0) byId("text").scrollIntoView();
  }

  function showCycle(bar, frame) {
    byId("terms").replaceChildren();
    for (const term of frame?.terms ?? []) {
      const row = byId("terms").insertRow();
      for (const text of [term.name, term.exact]) row.insertCell().textContent = text;
    }
    byId("remark").textContent = frame?.remark ?? "";
    byId("ends").replaceChildren();
    for (const end of bar?.ends ?? []) {
      const key = byId("ends").appendChild(document.createElement("span"));
      key.textContent = `${{ o: "●", X: "✖" }[end.symbol] ?? "■"} ${end.words}`;
      key.style.color = end.colour;
    }
  }

  function update() {
    slider.max = stops.length - 1;
    slider.value = stops.indexOf(now);
    slider.setAttribute("aria-valuetext", scene.spelt[now]);
    byId("now").textContent = `t = ${scene.spelt[now]}`.replace("= ≈", "≈ ");
    drawCursor();
    for (const [i, node] of rows) {
      node.classList.toggle("alive", stateOf(bars[i], now) === "alive");
      node.setAttribute("aria-pressed", i === chosen);
    }
    showStep();
    if (scene.path) updatePath();
    const bar = bars[chosen];
    const state = bar && stateOf(bar, now);
    const frame = bar && (bar.frames.findLast(({ stop }) => stop <= now) ?? bar.frames[0]);
    let status = "There is no bar in this degree.";
    if (bar) status = `${bar.label}, with the bar ${bar.span}${paired ? ` in ${"FG"[bar.side]}` : ""}, ${bar.words[state]}.`;
    if (bar && !frame) status = `${bar.label} has the bar ${bar.span}. Its cycle is left out, to keep this page small.`;
    byId("status").textContent = status;
    showCycle(bar, frame);
    paint(now, bar, frame, state);
  }

  // If only some of a bar's cycles were computed, the slider skips the other times of its life.
  function choose(i, wanted = undefined) {
    chosen = i;
    const bar = bars[i];
    const isSkipped = (k) => scene.has_gaps && bar?.frames.length && stateOf(bar, k) === "alive" && !bar.frames.some(({ stop }) => stop === k);
    stops = scene.times.map((_, k) => k).filter((k) => !isSkipped(k));
    if (stops.includes(wanted)) now = wanted;
    else if (bar && (stateOf(bar, now) !== "alive" || isSkipped(now))) now = bar.frames[0]?.stop ?? bar.birth;
    update();
  }

  function move(by) {
    now = stops[stops.indexOf(now) + by] ?? now;
    update();
  }

  byId("now").style.setProperty("--longest", `${4 + Math.max(...scene.spelt.map((time) => time.length))}ch`);
  slider.addEventListener("input", () => {
    now = stops[slider.value];
    update();
  });
  byId("earlier").addEventListener("click", () => move(-1));
  byId("later").addEventListener("click", () => move(1));
  if (scene.path) {
    byId("mixing").hidden = false;
    byId("lambda").style.setProperty("--longest", `${4 + Math.max(...scene.path.spelt.map((text) => text.length))}ch`);
    mixer.max = scene.path.weights.length - 1;
    mixer.value = mixer.max >> 1;
    mixer.addEventListener("input", updatePath);
  }
  document.addEventListener("keydown", (event) => {
    const by = { ArrowLeft: -1, ArrowRight: 1 }[event.key];
    if (by && event.target.type !== "range" && !event.altKey && !event.metaKey) move(by);
  });
  addEventListener("resize", () => {
    drawChart();
    update();
  });
  // The browser's history keeps the bar and the time, for a reader who comes back to this page.
  for (const kind of ["change", "click", "keyup"]) addEventListener(kind, () => history.replaceState({ chosen, now }, ""));
  drawChart();
  if (history.state && bars[history.state.chosen]) choose(history.state.chosen, history.state.now);
  else choose(scene.first);
})();
