// The station–time diagram of one cycle: where the vehicle plans to be, and what is in its way when.

const DECISION_COLOURS = { ignore: "#9ca3af", go: "#16a34a", follow: "#7c3aed", yield: "#f59e0b", stop: "#dc2626" };
/** Seconds across the diagram, and the fewest metres up it. */
const [DIAGRAM_TIME, DIAGRAM_DISTANCE] = [12, 30];

/** @param {number} index The cycle to draw. */
function drawDiagram(index) {
  const [cycle, canvas] = [cycles[index], byId("diagram")];
  const context = freshContext(canvas);
  const planned = table[cycle.motion];
  const top = Math.max(DIAGRAM_DISTANCE, 1.3 * planned.at(-1));
  const [width, height] = [canvas.clientWidth - GUTTER, canvas.clientHeight - 24];
  const pixel = (time, metres) => [GUTTER + (width * time) / DIAGRAM_TIME, 6 + height * (1 - metres / top)];
  const trace = (points) => {
    context.beginPath();
    points.forEach((point) => context.lineTo(...pixel(...point)));
  };
  Object.assign(context, { fillStyle: "#6b7280", textAlign: "right" });
  context.fillText(`${top.toFixed(0)} m`, GUTTER - 3, 16);
  context.fillText("0", GUTTER - 3, height + 6);
  context.fillText(`${DIAGRAM_TIME} s`, GUTTER + width, height + 20);
  context.beginPath();
  context.rect(GUTTER, 6, width, height);
  Object.assign(context, { fillStyle: "#f8fafc" }).fill();
  context.clip();
  for (const { regions, decision } of objectsOf(cycle)) {
    for (const rows of regions) {
      // One row is an object that stands, or one that is in the way only for a moment.
      const span = rows.length > 1 ? rows : [rows[0], [decision === "stop" ? DIAGRAM_TIME : rows[0][0] + 0.2, ...rows[0].slice(1)]];
      trace([...span.map(([time, from]) => [time, from]), ...span.map(([time, , to]) => [time, to]).reverse()]);
      Object.assign(context, { fillStyle: DECISION_COLOURS[decision] + "88" }).fill();
    }
  }
  const stop = stopOf(cycle);
  if (stop) {
    trace([[0, stop.distance], [DIAGRAM_TIME, stop.distance]]);
    Object.assign(context, { strokeStyle: stop.isGoal ? "#16a34a" : "#dc2626", lineWidth: 1 }).stroke();
  }
  trace(planned.map((metres, step) => [(step * DIAGRAM_TIME) / (planned.length - 1), metres]));
  Object.assign(context, { strokeStyle: "#2563eb", lineWidth: 2 }).stroke();
}
