// Real data on a canvas: an image, a mesh or a cloud, with the marks that field_data.py made of the chosen cycle.
// The colours are mixed as in scenes/palette.py.
function painter(scene) {
  const { field } = scene;
  const canvas = byId("complexes").appendChild(document.createElement("canvas"));
  Object.assign(canvas, { id: "field", role: "img", ariaLabel: "The complex at this time, with the chosen cycle" });
  const pen = canvas.getContext("2d");
  const decode = (Type, text) => new Type(Uint8Array.from(atob(text), (c) => c.charCodeAt(0)).buffer);
  const points = decode(Float32Array, field.points);
  const cells = ({ corners, stops }) => ({ corners: decode(Uint32Array, corners), stops: decode(Uint16Array, stops) });
  const [vertices, edges, skin] = [field.vertices, field.edges, field.skin].map(cells);
  const [greys, normals] = [decode(Uint8Array, field.greys), decode(Int8Array, field.normals)];
  const dot = (row, array, i) => row[0] * array[i] + row[1] * array[i + 1] + row[2] * array[i + 2];
  const css = (colour, light, opacity) => `rgba(${colour.map((c) => Math.round(c * light))},${opacity})`;
  const ramp = (strength) => {
    const place = Math.sqrt(strength) * (field.ramp.length - 1);
    const k = Math.min(Math.floor(place), field.ramp.length - 2);
    return field.ramp[k].map((c, i) => c + (place - k) * (field.ramp[k + 1][i] - c));
  };
  let [shown, marks, ends, camera, now, state] = [null, null, [], null, 0, null];
  let isTurned = false; // once the reader has chosen a view, it stays

  function unpack(packed) {
    const floats = ["lines", "arrows", "patches", "dots"].map((key) => [key, decode(Float32Array, packed[key])]);
    const bytes = ["shades", "line_strengths", "patch_strengths", "dot_strengths"].map((key) => [key, decode(Uint8Array, packed[key])]);
    const strengths = bytes.map(([key, array]) => [key, Float32Array.from(array, (x) => (x / 255) ** 2)]);
    return { ...packed, ...Object.fromEntries([...floats, ...strengths]), line_ends: decode(Uint32Array, packed.line_ends) };
  }

  function skinColour(i, light) {
    const isAbsent = skin.stops[i] > now;
    const shade = state === "unborn" ? undefined : marks.shades[i];
    if (field.kind === "plane" && isAbsent) return css(field.absent, 0.85 + (0.17 * greys[i]) / 255, 1);
    if (field.kind === "plane") return css(shade === undefined ? Array(3).fill(greys[i]) : ramp(shade), 1, 1);
    const opacity = (isAbsent ? 0.2 : 1) * (field.kind === "solid" ? 0.3 : 1);
    return css(ramp(shade ?? 0), 0.6 + (0.4 * Math.abs(dot(light, normals, 3 * i))) / 127, opacity);
  }

  // One view, in a rectangle of the canvas. It has the point `middle` in its middle, and `scale` pixels to a unit.
  function view(left, top, width, height, middle, scale, weight) {
    const [x0, y0] = [left + width / 2 - scale * dot(camera[0], middle, 0), top + height / 2 + scale * dot(camera[1], middle, 0)];
    const see = (array, i) => [x0 + scale * dot(camera[0], array, 3 * i), y0 - scale * dot(camera[1], array, 3 * i), dot(camera[2], array, 3 * i)];
    const seen = Array.from({ length: points.length / 3 }, (_, i) => see(points, i));
    const run = (array, from, to) => Array.from({ length: to - from }, (_, k) => see(array, from + k));
    const trace = (corners) => {
      pen.beginPath();
      for (const [x, y] of corners) pen.lineTo(x, y);
    };
    const fill = (corners, colour, hasRim) => {
      trace(corners);
      pen.fillStyle = pen.strokeStyle = colour;
      pen.fill();
      if (hasRim) (pen.lineWidth = 0.7), pen.closePath(), pen.stroke();
    };
    const stroke = (corners, colour, lineWidth, globalAlpha = 1) => {
      trace(corners);
      Object.assign(pen, { strokeStyle: colour, lineWidth, globalAlpha }).stroke();
      pen.globalAlpha = 1;
    };
    const spot = ([x, y], radius, colour) => {
      pen.beginPath();
      pen.arc(x, y, radius, 0, 7);
      Object.assign(pen, { fillStyle: colour }).fill();
    };
    const depthOf = (corners) => corners.reduce((sum, corner) => sum + corner[2], 0) / corners.length;
    const isOutside = (corners) =>
      [([x]) => x < left, ([x]) => x > left + width, ([, y]) => y < top, ([, y]) => y > top + height].some((test) => corners.every(test));

    // Each job is a depth and what to draw there. A mark that no surface should hide has the depth `front`.
    const [jobs, front, isOpaque] = [[], 9, field.kind === "surface" && marks.shades.length > 0];
    const light = [0, 1, 2].map((k) => dot(field.light, camera.map((row) => row[k]), 0));
    const sides = skin.corners.length / skin.stops.length;
    skin.stops.forEach((stop, i) => {
      const corners = Array.from(skin.corners.subarray(sides * i, sides * (i + 1)), (v) => seen[v]);
      const hasRim = field.kind === "plane" || (field.kind === "surface" && stop <= now);
      if (!isOutside(corners)) jobs.push([depthOf(corners), () => fill(corners, skinColour(i, light), hasRim)]);
    });
    edges.stops.forEach((stop, i) => {
      if (stop <= now) jobs.push([-front, () => stroke([0, 1].map((k) => seen[edges.corners[2 * i + k]]), "#c7c7c7", 0.7 * weight)]);
    });
    vertices.stops.forEach((stop, i) => {
      jobs.push([front, () => spot(seen[vertices.corners[i]], 2 * weight, stop > now ? "#d9d9d9" : "#404040")]);
    });
    const colour = state === "dead" ? "#d55e00" : field.flow;
    if (state !== "unborn") {
      const corners = marks.patches.length / 3 / marks.patch_strengths.length;
      marks.patch_strengths.forEach((strength, i) => {
        const patch = run(marks.patches, corners * i, corners * (i + 1));
        jobs.push([front / 2 + depthOf(patch), () => fill(patch, css(ramp(strength), 1, 0.05 + 0.6 * strength), true)]);
      });
      marks.line_strengths.forEach((strength, i) => {
        const line = run(marks.lines, marks.line_ends[i - 1] ?? 0, marks.line_ends[i]);
        jobs.push([front, () => stroke(line, colour, 1.3 * weight * (0.3 + 3 * strength), Math.min(1, 0.15 + 1.6 * Math.sqrt(strength)))]);
      });
      marks.dot_strengths.forEach((strength, i) => {
        const radius = weight * Math.min(4, Math.max(1.2, 60 / Math.sqrt(marks.dot_strengths.length)));
        jobs.push([front, () => spot(see(marks.dots, i), radius, css(ramp(strength), 1, 1))]);
      });
      for (let i = 0; weight === 1 && i < marks.arrows.length; i += 6) {
        const [x, y, depth] = see(marks.arrows, i / 3);
        const [dx, dy] = [scale * dot(camera[0], marks.arrows, i + 3), -scale * dot(camera[1], marks.arrows, i + 3)];
        const [head, ink] = marks.has_shafts ? [0.5, state === "dead" ? "#7a2e00" : field.arrow] : [1, colour];
        const point = (along, across) => [x + along * dx - across * dy, y + along * dy + across * dx];
        const draw = () => {
          fill([point(0.5, 0), point(0.5 - head, 0.4 * head), point(0.5 - head, -0.4 * head)], ink, false);
          if (marks.has_shafts) stroke([point(-0.5, 0), point(0, 0)], ink, 1.3);
        };
        jobs.push([isOpaque ? depth + 0.7 * Math.hypot(...marks.arrows.subarray(i + 3, i + 6)) : front, draw]);
      }
    }
    for (const { corners, colour, symbol } of ends.filter((end) => end.corners.length)) {
      const outline = run(corners, 0, corners.length / 3);
      const [x, y] = [0, 1].map((k) => outline.reduce((sum, corner) => sum + corner[k], 0) / outline.length);
      const r = 3 + 3 * weight;
      const draw = () => {
        stroke([...outline, outline[0]], colour, 2 * weight);
        for (const [ink, more] of [["#fff", 1.5], [colour, 0]]) {
          if (symbol === "o") spot([x, y], r + more, ink);
          else for (const sign of [1, -1]) stroke([[x - r, y - sign * r], [x + r, y + sign * r]], ink, r / 2 + 2 * more);
        }
      };
      jobs.push([2 * front, draw]);
    }
    pen.save();
    pen.beginPath();
    pen.rect(left, top, width, height);
    pen.clip();
    Object.assign(pen, { lineJoin: "round", lineCap: "round" });
    for (const [, draw] of jobs.sort((a, b) => a[0] - b[0])) draw();
    pen.restore();
    return (point) => see(point, 0);
  }

  function whole(left, top, width, height, weight) {
    const ranges = [0, 1].map((axis) => {
      let [low, high] = [Infinity, -Infinity];
      for (let i = 0; i < points.length; i += 3) {
        const x = dot(camera[axis], points, i);
        [low, high] = [Math.min(low, x), Math.max(high, x)];
      }
      return { middle: (low + high) / 2, size: high - low + 0.06 };
    });
    const middle = [0, 1, 2].map((k) => ranges[0].middle * camera[0][k] + ranges[1].middle * camera[1][k]);
    const scale = Math.min(width / ranges[0].size, height / ranges[1].size);
    return { see: view(left, top, width, height, middle, scale, weight), scale };
  }

  // A small cycle fills a square, and the whole stands beside it with that square outlined.
  function draw() {
    const [width, height] = [canvas.clientWidth, canvas.clientHeight];
    Object.assign(canvas, { width: width * devicePixelRatio, height: height * devicePixelRatio });
    pen.scale(devicePixelRatio, devicePixelRatio);
    if (!marks.frame) return void whole(0, 0, width, height, 1);
    const side = Math.min(height, 0.7 * width);
    const small = Math.min(width - side - 8, 0.6 * side);
    const left = (width - side - 8 - small) / 2;
    view(left, 0, side, side, marks.middle, side / marks.frame, 1);
    const { see, scale } = whole(left + side + 8, 0, small, small, 0.35);
    const [[x, y], reach] = [see(marks.middle), Math.max(3, (scale * marks.frame) / 2)];
    Object.assign(pen, { strokeStyle: "#222", lineWidth: 1 }).strokeRect(x - reach, y - reach, 2 * reach, 2 * reach);
    Object.assign(pen, { strokeStyle: "#999" }).strokeRect(left + 0.5, 0.5, side - 1, side - 1);
  }

  const turned = (a, b, angle) => [1, -1].map((sign, k) =>
    [a, b][k].map((x, i) => Math.cos(angle) * x + sign * Math.sin(angle) * [b, a][k][i]));
  canvas.addEventListener("pointermove", (event) => {
    if (!event.buttons || field.is_flat) return;
    [camera[0], camera[2]] = turned(camera[0], camera[2], event.movementX / 120);
    [camera[1], camera[2]] = turned(camera[1], camera[2], -event.movementY / 120);
    isTurned = true;
    draw();
  });
  if (!field.is_flat) canvas.classList.add("turning");

  new ResizeObserver(() => marks && draw()).observe(canvas);
  const [meaning, gradient] = byId("scale").children;
  gradient.style.backgroundImage = `linear-gradient(to right, ${field.ramp.map((colour) => css(colour, 1, 1))})`;

  return (time, bar, frame, barState) => {
    const packed = frame?.marks ?? field.bare;
    if (packed !== shown) [shown, marks] = [packed, unpack(packed)];
    if (!isTurned) camera = [...packed.camera];
    ends = (bar?.ends ?? []).map((end) => ({ ...end, corners: decode(Float32Array, end.corners) }));
    [now, state] = [time, barState];
    const faded = field.kind === "network" ? "" : " What is pale has not entered yet.";
    byId("legend").textContent = `${frame ? marks.legend : ""}${faded}${field.is_flat ? "" : " Drag to turn it."}`;
    byId("scale").hidden = !marks.scale;
    meaning.textContent = `${marks.scale}:`;
    draw();
  };
}
