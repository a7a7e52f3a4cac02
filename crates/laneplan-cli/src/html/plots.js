// The vehicle's motion over time.

cycles.forEach((cycle, i) => { cycle.acceleration = i ? (cycle.speed - cycles[i - 1].speed) / head.step : 0; });
cycles.forEach((cycle, i) => { cycle.jerk = i > 1 ? (cycle.acceleration - cycles[i - 1].acceleration) / head.step : 0; });

const plots = [
  { key: "speed", label: "Speed", unit: "m/s", least: 1 },
  { key: "acceleration", label: "Acceleration", unit: "m/s²", least: 1 },
  { key: "jerk", label: "Jerk", unit: "m/s³", least: 1 },
  { key: "steering", label: "Planned steering", unit: "°", least: 2 },
  { key: "offset", label: "Offset", unit: "m", least: 0.5 },
].map((plot) => {
  const values = cycles.map((cycle) => cycle[plot.key]);
  const low = values.reduce((a, b) => Math.min(a, b), 0);
  const high = values.reduce((a, b) => Math.max(a, b), low + plot.least);
  return { ...plot, values, low, high, canvas: byId("plots").appendChild(document.createElement("canvas")) };
});
/** Pixels for the axis labels on the left, and for the title above. */
const [GUTTER, TITLE] = [38, 24];

/** @param {number} index The cycle that the cursor is on. */
function drawPlots(index) {
  for (const { canvas, values, low, high, label, unit } of plots) {
    const context = freshContext(canvas);
    const [width, height] = [canvas.clientWidth - GUTTER, canvas.clientHeight - TITLE - 6];
    const x = (i) => GUTTER + (width * i) / Math.max(1, values.length - 1);
    const y = (value) => TITLE + (height * (high - value)) / (high - low);
    const bar = (colour, ...rectangle) => Object.assign(context, { fillStyle: colour }).fillRect(...rectangle);
    bar("#f8fafc", GUTTER, TITLE, width, height);
    for (const { first, last } of standstills) bar("#fee2e2", x(first), TITLE, x(last) - x(first) + 1, height);
    bar("#cbd5e1", GUTTER, y(0), width, 1);
    context.beginPath();
    values.forEach((value, i) => context.lineTo(x(i), y(value)));
    Object.assign(context, { strokeStyle: "#2563eb", lineWidth: 1.6 }).stroke();
    bar("#111827", x(index) - 0.5, TITLE, 1, height);
    context.fillText(`${label}: ${values[index].toFixed(2)} ${unit}`, GUTTER, 15);
    Object.assign(context, { fillStyle: "#6b7280", textAlign: "right" });
    for (const value of [low, high]) context.fillText(value.toFixed(1), GUTTER - 5, y(value) + 4);
  }
}

/** @param {(index: number) => void} seek */
function connectPlots(seek) {
  for (const { canvas } of plots) {
    const scrub = (event) => event.buttons && seek(((event.offsetX - GUTTER) / (canvas.clientWidth - GUTTER)) * (cycles.length - 1));
    canvas.addEventListener("pointerdown", scrub);
    canvas.addEventListener("pointermove", scrub);
  }
}
