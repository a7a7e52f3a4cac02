// Each stage's result, narrower than the one before so that all of them show, and the vehicle.

import { decodeLine, entry, head, lineAt } from "./data.js";
import { apart, corners } from "./geometry.js";
import { COLOURS, LAYERS } from "./layers.js";
import { state } from "./state.js";

/** @typedef {import("./pen.js").Pen} Pen */

/** The layers of a manoeuvre's making, in order. */
const MAKING = ["raw", "merged", "direct", "fused", "quantised", "absorbed"];
/** @type {["reference" | "smoothed" | "optimised", number][]} */
const STAGE_WIDTHS = [["reference", 10], ["smoothed", 6], ["optimised", 2]];
const SHIFT_WIDTH = 14;

/** @param {Pen} pen @param {Steps[]} lines @param {Style} style */
function drawShifts(pen, lines, style) {
  for (const line of lines.map(decodeLine)) {
    pen.draw(line, style);
    for (const end of [line[0], line[line.length - 1]]) pen.dot(end, style.stroke ?? "", (style.width ?? 0) / 2 + 2);
  }
}

/** Its points are at least two pixels apart. @param {Pen} pen */
function drivenPath(pen) {
  const { x, y } = head.series;
  const points = [[x[state.index], y[state.index]]];
  for (let index = state.index - 1; index >= 0; index--) {
    const point = [x[index], y[index]];
    if (apart(point, points[points.length - 1]) * pen.scale >= 2) points.push(point);
  }
  return points;
}

/** @param {Pen} pen @param {Frame} frame */
function drawAlongRoad(pen, frame) {
  const { layers } = state;
  /** Zoomed out, a path would be wider than its lane. */
  const thinning = Math.min(1, pen.scale / 9 + 0.2);
  if (layers.has("bounds")) {
    for (const bound of frame.bounds) pen.draw(lineAt(bound), { stroke: LAYERS.bounds.colour, width: 2 });
  }
  /** @type {Steps[][]} */
  const making = entry(frame.making);
  for (const [step, lines] of making.entries()) {
    const name = MAKING[step];
    if (layers.has(name)) drawShifts(pen, lines, { stroke: LAYERS[name].colour, width: (SHIFT_WIDTH + 4 * (MAKING.length - step)) * thinning });
  }
  if (layers.has("shifts")) {
    const { isWaiting, lines } = entry(frame.shifts);
    drawShifts(pen, lines, { stroke: LAYERS.shifts.colour, width: isWaiting ? 4 : SHIFT_WIDTH * thinning, dash: isWaiting ? [6, 6] : [] });
  }
  for (const [name, width] of STAGE_WIDTHS) {
    if (layers.has(name)) pen.draw(lineAt(frame[name]), { stroke: LAYERS[name].colour, width: width * thinning });
  }
}

/** @param {Pen} pen @param {Frame} frame */
export function drawPaths(pen, frame) {
  const { layers } = state;
  if (frame.way === null) {
    drawAlongRoad(pen, frame);
  } else if (layers.has("optimised")) {
    /** @type {Steps[]} */
    const legs = entry(frame.way);
    for (const [index, leg] of legs.entries()) pen.draw(decodeLine(leg), { stroke: LAYERS.optimised.colour, width: 2, dash: index ? [4, 4] : [] });
  }
  if (layers.has("driven")) pen.draw(drivenPath(pen), { stroke: LAYERS.driven.colour + "99", width: 1.5 });
}

/** The body, its signal, and the line at which it will stop. @param {Pen} pen @param {Frame} frame */
export function drawVehicle(pen, { pose, signal, stop, gear }) {
  const body = corners(pose, head.vehicle);
  pen.draw(body, { stroke: "#1e3a8a", width: 1.5, fill: COLOURS.vehicle + "dd" });
  if (signal === "left" || signal === "hazard lights") pen.dot(body[0], "#f59e0b", 5);
  if (signal === "right" || signal === "hazard lights") pen.dot(body[1], "#f59e0b", 5);
  if (stop && !stop.isGoal) {
    const [front, rear, left, right] = head.vehicle;
    pen.draw(corners(stop.pose, [gear === "reverse" ? -rear : front, 0, left + 0.8, right + 0.8]).slice(0, 2), { stroke: COLOURS.stop, width: 5 });
  }
}
