// The map and everything on it, with panning and zooming.

const FILLS = { road: "#dde1e7", route: "#c9d6ea", verge: "#eceee9", closed: "#f3b7b1", hatched: "#f4ecc8", crosswalk: "#ffffff99" };
const LAMPS = { red: "#dc2626", amber: "#f59e0b", green: "#16a34a" };
const layers = {
  map: { label: "Map", colour: "#6b7280" },
  objects: { label: "Objects", colour: "#ea580c" },
  predictions: { label: "Predictions", colour: "#7c3aed" },
  bounds: { label: "Bounds", colour: "#0f766e" },
  shifts: { label: "Shift lines", colour: "#c026d3" },
  reference: { label: "Reference path", colour: "#78716c" },
  smoothed: { label: "Smoothed path", colour: "#ca8a04" },
  optimised: { label: "Optimised path", colour: "#2563eb" },
  driven: { label: "Driven path", colour: "#1e3a8a" },
  roadClearance: { label: "Road clearance", colour: "#0f766e", hidden: true },
  objectClearance: { label: "Object clearance", colour: "#dc2626", hidden: true },
  raw: { label: "Shifts: raw", colour: "#64748b", hidden: true },
  merged: { label: "Shifts: merged", colour: "#0891b2", hidden: true },
  direct: { label: "No short returns", colour: "#16a34a", hidden: true },
  fused: { label: "Similar fused", colour: "#ca8a04", hidden: true },
  quantised: { label: "Quantised", colour: "#ea580c", hidden: true },
  absorbed: { label: "Small absorbed", colour: "#be123c", hidden: true },
};
/** The layers of a manoeuvre's making, in order. */
const MAKING = ["raw", "merged", "direct", "fused", "quantised", "absorbed"];
const scenery = head.map.map(([style, steps]) => [FILLS[style], decodeLine(steps)]);
/** The place in the middle of the canvas, and pixels for each metre. */
const camera = { x: 0, y: 0, scale: 11, follows: true };
/** Metres from the vehicle within which objects are named, and shaded for clearance. */
const LABEL_RANGE = 80;

/** @param {number[]} pose @param {number[]} extents Front, rear, left, right. @returns {number[][]} */
function corners([x, y, yaw], [front, rear, left, right]) {
  const [cos, sin] = [Math.cos(yaw), Math.sin(yaw)];
  return [[front, left], [front, -right], [-rear, -right], [-rear, left]].map(([a, b]) => [x + a * cos - b * sin, y + a * sin + b * cos]);
}

/** @param {object} object @returns {number[][]} */
function outlineOf({ pose, length, width, polygon }) {
  return polygon.length ? polygon.map(([ahead, left]) => corners(pose, [ahead, 0, left, 0])[0]) : corners(pose, [length / 2, length / 2, width / 2, width / 2]);
}

/** @param {number} index The cycle to draw. */
function drawScene(index) {
  const [cycle, canvas] = [cycles[index], byId("scene")];
  const context = freshContext(canvas);
  if (camera.follows) {
    const lead = Math.min(canvas.clientWidth, canvas.clientHeight) / 4 / camera.scale;
    [camera.x, camera.y] = corners(cycle.pose, [lead, 0, 0, 0])[0];
  }
  const pixel = ([x, y]) => [canvas.clientWidth / 2 + (x - camera.x) * camera.scale, canvas.clientHeight / 2 - (y - camera.y) * camera.scale];
  const draw = (points, stroke, width, { fill, dash = [] } = {}) => {
    context.beginPath();
    points.forEach((point) => context.lineTo(...pixel(point)));
    Object.assign(context, { strokeStyle: stroke, lineWidth: width, fillStyle: fill });
    context.setLineDash(dash);
    if (fill) {
      context.closePath();
      context.fill();
    }
    context.stroke();
  };
  const label = (point, text, colour) => {
    const [x, y] = pixel(point);
    context.setLineDash([]);
    Object.assign(context, { textAlign: "center", strokeStyle: "#fff", lineWidth: 4, fillStyle: colour });
    context.strokeText(text, x, y + 16);
    context.fillText(text, x, y + 16);
  };
  const show = (name, paint) => layers[name].hidden || paint(layers[name].colour);

  show("map", () => scenery.forEach(([fill, outline]) => draw(outline, "#a3abb8", 0.8, { fill })));
  show("map", (colour) => {
    for (const [steps, script, id] of head.stopLines) {
      const [line, state] = [decodeLine(steps), table[cycle.lights][script]];
      draw(line, LAMPS[state?.split("+")[0].trim()] ?? colour, state ? 5 : 2.5);
      if (state) label(line[0], `light ${id}: ${state}`, "#1f2937");
    }
  });
  const place = (x, y) => [camera.x + (x - canvas.clientWidth / 2) / camera.scale, camera.y - (y - canvas.clientHeight / 2) / camera.scale];
  const showClearance = (name, measure) => show(name, (colour) => shade(context, colour, (x, y) => measure(place(x, y))));
  showClearance("roadClearance", roadClearance(cycle.bounds.map((line) => decodeLine(table[line]))));
  showClearance("objectClearance", objectClearance(objectsOf(cycle).filter((object) => object.distance < LABEL_RANGE).map(outlineOf)));
  show("predictions", (colour) => objectsOf(cycle).flatMap((object) => object.predictions).forEach((line) => draw(decodeLine(line), colour, 1.5, { dash: [2, 5] })));
  show("bounds", (colour) => cycle.bounds.forEach((line) => draw(decodeLine(table[line]), colour, 2)));
  show("driven", (colour) => draw(cycles.slice(0, index + 1).map((past) => past.pose), colour + "80", 1.5));
  show("optimised", (colour) => draw(decodeLine(table[cycle.optimised]), colour, 5));
  show("smoothed", (colour) => draw(decodeLine(table[cycle.smoothed]), colour, 2));
  show("reference", (colour) => draw(decodeLine(table[cycle.reference]), colour, 1.5, { dash: [5, 6] }));
  const drawShifts = (lines, colour, dash) => {
    for (const line of lines.map(decodeLine)) {
      draw(line, colour, 1.5, { dash });
      line.forEach((end) => draw([end, [end[0] + 1e-3, end[1]]], colour, 8));
    }
  };
  const [isCandidate, shifts] = table[cycle.shifts];
  show("shifts", (colour) => drawShifts(shifts, colour, isCandidate ? [2, 6] : []));
  table[cycle.making].forEach((lines, step) => show(MAKING[step], (colour) => drawShifts(lines, colour, [])));
  draw(corners(head.goal, head.vehicle), "#16a34a", 1.5, { fill: "#16a34a22", dash: [4, 4] });
  draw(corners(cycle.pose, head.vehicle), "#1e3a8a", 1.5, { fill: "#3b82f6dd" });
  if (cycle.signal !== "none") {
    const lamp = corners(cycle.pose, head.vehicle)[cycle.signal === "left" ? 0 : 1];
    draw([lamp, [lamp[0] + 1e-3, lamp[1]]], "#f59e0b", 10);
  }
  const stop = stopOf(cycle);
  if (stop && !stop.isGoal) {
    const [front, , left, right] = head.vehicle;
    draw(corners(stop.pose, [front, 0, left + 0.8, right + 0.8]).slice(0, 2), "#dc2626", 5);
  }
  show("objects", (colour) => {
    for (const object of objectsOf(cycle)) {
      const [{ name, pose, hidden, envelope, distance, decision }, outline] = [object, outlineOf(object)];
      if (envelope) draw(decodeLine(envelope), colour, 1, { fill: colour + "22", dash: [3, 3] });
      draw(outline, "#374151", 1, { fill: (envelope ? colour : DECISION_COLOURS[decision]) + (hidden ? "44" : "ee") });
      if (distance < LABEL_RANGE) label([pose[0], Math.min(...outline.map((corner) => corner[1]))], decision === "ignore" ? name : `${name}: ${decision}`, "#1f2937");
    }
  });
}

/** @param {boolean} follows */
function setFollowing(follows) {
  camera.follows = follows;
  byId("follow").setAttribute("aria-pressed", String(follows));
}

/** Zooms about the place that is `x` and `y` pixels from the middle. @param {number} factor @param {number} [x] @param {number} [y] */
function zoom(factor, x = 0, y = 0) {
  const scale = Math.min(200, Math.max(0.02, camera.scale * factor));
  camera.x += x / camera.scale - x / scale;
  camera.y -= y / camera.scale - y / scale;
  camera.scale = scale;
}

function showWholeDrive() {
  const canvas = byId("scene");
  const places = [...cycles.map((cycle) => cycle.pose), head.goal];
  const span = (axis) => places.reduce(([low, high], place) => [Math.min(low, place[axis]), Math.max(high, place[axis])], [Infinity, -Infinity]);
  const [[west, east], [south, north]] = [span(0), span(1)];
  const scale = Math.min(canvas.clientWidth / (east - west + 40), canvas.clientHeight / (north - south + 40));
  Object.assign(camera, { x: (west + east) / 2, y: (south + north) / 2, scale });
  setFollowing(false);
}

/** @param {() => void} redraw */
function connectCamera(redraw) {
  const canvas = byId("scene");
  const on = (target, type, action) => target.addEventListener(type, (event) => { action(event); redraw(); }, { passive: false });
  let grip = null;
  on(canvas, "pointerdown", (event) => { grip = event; canvas.setPointerCapture(event.pointerId); });
  on(canvas, "lostpointercapture", () => { grip = null; });
  canvas.addEventListener("pointermove", (event) => {
    if (!grip) return;
    camera.x -= (event.clientX - grip.clientX) / camera.scale;
    camera.y += (event.clientY - grip.clientY) / camera.scale;
    grip = event;
    setFollowing(false);
    redraw();
  });
  on(canvas, "wheel", (event) => {
    event.preventDefault();
    zoom(Math.exp(-event.deltaY / 500), event.offsetX - canvas.clientWidth / 2, event.offsetY - canvas.clientHeight / 2);
  });
  on(byId("zoom-in"), "click", () => zoom(1.5));
  on(byId("zoom-out"), "click", () => zoom(1 / 1.5));
  on(byId("follow"), "click", () => setFollowing(!camera.follows));
  on(byId("whole"), "click", showWholeDrive);
  for (const [name, layer] of Object.entries(layers)) {
    const box = Object.assign(document.createElement("input"), { type: "checkbox", checked: !layer.hidden, name });
    const row = element("label", " " + layer.label);
    box.style.accentColor = layer.colour;
    on(box, "change", () => { layer.hidden = !box.checked; });
    row.prepend(box);
    byId("layers").append(row);
  }
}
