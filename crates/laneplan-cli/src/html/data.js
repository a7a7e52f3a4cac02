// The drive's data, and what the other parts share. Text from it only ever goes into
// textContent or onto a canvas.

/** @param {string} id @returns {HTMLElement} */
const byId = (id) => document.getElementById(id);
const { head, table, frames: cycles } = JSON.parse(byId("data").textContent);

/** Below this speed, in m/s, the vehicle stands. */
const STANDING = 0.05;

/** @param {number[]} steps Differences in centimetres. @returns {number[][]} Points in metres. */
function decodeLine(steps) {
  const points = [];
  for (let i = 0, x = 0, y = 0; i < steps.length; i += 2) {
    x += steps[i];
    y += steps[i + 1];
    points.push([x / 100, y / 100]);
  }
  return points;
}

/** @param {object} cycle @returns {object[]} The objects that exist in it. */
function objectsOf(cycle) {
  return cycle.objects.map((entry) => {
    const [index, pose, verdict, hidden, envelope, decision, predictions, regions] = table[entry];
    const [name, kind, length, width, polygon] = head.actors[index];
    const distance = Math.hypot(pose[0] - cycle.pose[0], pose[1] - cycle.pose[1]);
    return { name, kind, length, width, pose, polygon, hidden, envelope, distance, decision, predictions, regions, verdict: table[verdict] };
  });
}

/** @param {object} cycle @returns {?object} Its nearest stop. */
function stopOf(cycle) {
  if (!cycle.stop) return null;
  const [pose, distance, text, reason] = cycle.stop;
  return { pose, distance, text: table[text], isGoal: reason === "goal" };
}

/** @param {string} tag @param {string} text @param {string} [style] @returns {HTMLElement} */
function element(tag, text, style = "") {
  return Object.assign(document.createElement(tag), { textContent: text, className: style });
}

/** Clears a canvas at the screen's resolution. @param {HTMLCanvasElement} canvas @returns {CanvasRenderingContext2D} */
function freshContext(canvas) {
  canvas.width = canvas.clientWidth * devicePixelRatio;
  canvas.height = canvas.clientHeight * devicePixelRatio;
  const context = canvas.getContext("2d");
  context.scale(devicePixelRatio, devicePixelRatio);
  return Object.assign(context, { lineJoin: "round", lineCap: "round", font: "12px system-ui, sans-serif" });
}
