// A small complex in SVG, with a label on each vertex and on each term of the chosen cycle.
function painter(scene) {
  const small = scene.labelled;
  const paired = scene.sides.length > 1;
  const extent = (axis) => {
    const all = scene.vertices.map((vertex) => vertex[axis]);
    const [low, high] = [Math.min(...all), Math.max(...all)];
    return { middle: (low + high) / 2, size: high - low };
  };
  const [across, down] = [extent("x"), extent("y")];
  const zoom = 1 / (Math.max(across.size / (paired ? 270 : 400), down.size / 270) || 1);
  const [wide, tall] = [Math.max(120, across.size * zoom) + 84, Math.max(60, down.size * zoom) + 64];
  const at = scene.vertices.map((v) => [(v.x - across.middle) * zoom, (down.middle - v.y) * zoom]);
  const outline = (vertices) => vertices.map((v) => at[v].join(",")).join(" ");
  const centre = (vertices) => [0, 1].map((k) => vertices.reduce((sum, v) => sum + at[v][k], 0) / vertices.length);

  // A label goes to the first of its places at which it meets no box that is taken. If there is none, it is
  // left out, and the table of coefficients has it.
  function label(parent, kind, text, places, taken) {
    const node = add(parent, "text", { class: kind }, text);
    const [width, height] = [(node.getComputedTextLength() || 8 * text.length) + 3, 16];
    const isFree = ([x, y]) =>
      taken.every((box) => Math.abs(x - box.x) >= (width + box.width) / 2 || Math.abs(y - box.y) >= (height + box.height) / 2);
    const place = places.find(isFree) ?? (kind === "label" ? places[0] : null);
    if (!place) return node.remove();
    const [x, y] = place;
    node.setAttribute("x", x);
    node.setAttribute("y", y + 4);
    taken.push({ x, y, width, height });
  }

  const turns = [0, 1, -1, 2, -2, 3, -3, 4].map((k) => (k * Math.PI) / 4);
  const around = ([x, y], angle, radii) =>
    radii.flatMap((r) => turns.map((turn) => [x + r * Math.cos(angle + turn), y + r * Math.sin(angle + turn)]));

  const shapes = [];
  const pictures = scene.sides.map((side, s) => {
    const viewBox = `${-wide / 2} ${-tall / 2} ${wide} ${tall}`;
    const picture = add(byId("complexes"), "svg", { viewBox, class: small ? "complex" : "complex large", role: "img" });
    picture.setAttribute("aria-label", "The complex at this time");
    if (paired) add(picture, "text", { class: "side", x: 6 - wide / 2, y: 22 - tall / 2 }, "FG"[s]);
    else picture.id = "complex";
    // The faces are faded as one group, so that those which overlap do not add up.
    const faces = add(picture, "g", { class: "faces" });
    const ends = add(picture, "g", {});
    if (side.simplices.filter(([, vertices]) => vertices.length === 2).length > 3 * at.length) picture.classList.add("dense");
    for (const [level, vertices] of side.simplices) {
      const [cx, cy] = at[vertices[0]];
      const kind = ["vertex", "edge"][vertices.length - 1] ?? "triangle";
      const place = kind === "vertex" ? { cx, cy, r: small ? 4 : 2 } : { points: outline(vertices) };
      const parent = kind === "triangle" ? faces : picture;
      shapes.push([level, add(parent, kind === "vertex" ? "circle" : "polygon", { class: kind, ...place })]);
    }
    const overlay = add(picture, "g", s ? {} : { id: "overlay" });
    const taken = at.map(([x, y]) => ({ x, y, width: 6, height: 6 }));
    (small ? scene.vertices : []).forEach((vertex, i) => {
      label(picture, "label", vertex.label, around(at[i], Math.atan2(at[i][1], at[i][0]), [15, 22, 32]), taken);
    });
    return { overlay, ends, taken };
  });

  // A term is as pictures/terms.py gives it.
  function drawTerm(overlay, term, labelled, taken) {
    const { size } = term;
    const [x, y] = centre(term.vertices);
    let places = [[x, y], ...around([x, y], Math.PI / 2, [18, 30])];
    if (term.vertices.length === 1) {
      add(overlay, "circle", { class: term.is_negative ? "term negative" : "term", cx: x, cy: y, r: 3 + 5 * size });
    } else if (term.vertices.length === 2) {
      const [from, to] = term.vertices.map((v) => at[v]);
      const [dx, dy] = [to[0] - from[0], to[1] - from[1]];
      const angle = Math.atan2(dy, dx);
      const arrow = add(overlay, "g", { class: "term", opacity: labelled ? 1 : 0.15 + 0.85 * size });
      add(arrow, "line", { x1: from[0], y1: from[1], x2: to[0], y2: to[1], "stroke-width": 0.8 + 3.2 * size });
      const transform = `translate(${x} ${y}) rotate(${(angle * 180) / Math.PI}) scale(${labelled ? 0.5 + 0.5 * size : Math.sqrt(size)})`;
      add(arrow, "polygon", { points: "8,0 -6,6 -6,-6", transform });
      const beside = (along, away) => [x + along * dx + away * Math.sin(angle), y + along * dy - away * Math.cos(angle)];
      places = [0, 0.2, -0.2, 0.33, -0.33].flatMap((along) => [16, -16].map((away) => beside(along, away)));
    } else {
      add(overlay, "polygon", { class: "term face", points: outline(term.vertices), opacity: 0.3 + 0.7 * size });
    }
    return () => labelled && label(overlay, "coefficient", term.label.replace("-", "−"), places, taken);
  }

  function markCell(layer, { vertices, colour }) {
    const [cx, cy] = at[vertices[0]] ?? [];
    if (vertices.length === 1) add(layer, "circle", { class: "marked", cx, cy, r: 7, fill: colour, stroke: colour });
    if (vertices.length === 2) add(layer, "polyline", { class: "marked", points: outline(vertices), stroke: colour });
    if (vertices.length > 2) add(layer, "polygon", { class: "marked", points: outline(vertices), fill: colour });
  }

  return (now, bar, frame, state) => {
    for (const [level, shape] of shapes) shape.classList.toggle("absent", level > now);
    for (const { overlay, ends } of pictures) [overlay, ends].forEach((layer) => layer.replaceChildren());
    if (!bar) return;
    const { overlay, ends, taken } = pictures[bar.side];
    overlay.setAttribute("class", `overlay ${state}`);
    for (const end of bar.ends) markCell(ends, end);
    const boxes = [...taken];
    const largestFirst = [...frame.terms].sort((a, b) => b.size - a.size);
    const labels = largestFirst.map((term) => drawTerm(overlay, term, small && frame.terms.length <= 24, boxes));
    for (const write of labels) write();
  };
}
