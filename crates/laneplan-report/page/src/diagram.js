// The station–time diagram of one frame: where the vehicle plans to be, and what is in its way when.

import { entry, frameAt } from "./data.js";
import { canvasById, freshContext } from "./dom.js";
import { objectsOf } from "./geometry.js";
import { COLOURS, DECISIONS, LAYERS } from "./layers.js";
import { state } from "./state.js";

/** Seconds across the diagram, and the fewest metres up it. */
const DIAGRAM_TIME = 12;
const DIAGRAM_DISTANCE = 30;
/** Pixels for the labels on the left. */
const DIAGRAM_GUTTER = 42;

/**
 * One row is an object that stands, or one that is in the way only for a moment.
 * @param {number[][]} rows @param {string} decision
 */
function regionOutline(rows, decision) {
  const [time, ...span] = rows[0];
  const all = rows.length > 1 ? rows : [rows[0], [decision === "stop" ? DIAGRAM_TIME : time + 0.2, ...span]];
  return [...all.map(([at, from]) => [at, from]), ...all.map(([at, , to]) => [at, to]).reverse()];
}

export function drawDiagram() {
  const frame = frameAt(state.index);
  const canvas = canvasById("diagram");
  const context = freshContext(canvas);
  /** @type {number[]} */
  const planned = entry(frame.motion);
  const top = Math.max(DIAGRAM_DISTANCE, 1.3 * planned[planned.length - 1]);
  const width = canvas.clientWidth - DIAGRAM_GUTTER;
  const height = canvas.clientHeight - 24;
  const trace = (/** @type {number[][]} */ points) => {
    context.beginPath();
    for (const [time, metres] of points) context.lineTo(DIAGRAM_GUTTER + (width * time) / DIAGRAM_TIME, 6 + height * (1 - metres / top));
  };
  context.fillStyle = "#5b6472";
  context.textAlign = "right";
  context.fillText(`${top.toFixed(0)} m`, DIAGRAM_GUTTER - 3, 16);
  context.fillText("0", DIAGRAM_GUTTER - 3, height + 6);
  context.fillText(`${DIAGRAM_TIME} s`, DIAGRAM_GUTTER + width, height + 20);
  context.rect(DIAGRAM_GUTTER, 6, width, height);
  context.fillStyle = "#f8fafc";
  context.fill();
  context.clip();
  for (const { regions, decision } of objectsOf(frame)) {
    context.fillStyle = DECISIONS[decision] + "88";
    for (const rows of regions.filter((region) => region.length > 0)) {
      trace(regionOutline(rows, decision));
      context.fill();
    }
  }
  if (frame.stop) {
    trace([[0, frame.stop.distance], [DIAGRAM_TIME, frame.stop.distance]]);
    context.strokeStyle = frame.stop.isGoal ? COLOURS.goal : COLOURS.stop;
    context.stroke();
  }
  trace(planned.map((metres, step) => [(step * DIAGRAM_TIME) / (planned.length - 1), metres]));
  context.strokeStyle = LAYERS.optimised.colour;
  context.lineWidth = 2;
  context.stroke();
}
