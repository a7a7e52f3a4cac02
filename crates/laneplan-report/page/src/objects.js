// The objects on the map: as they are, as they are detected, and where they are expected to go.

import { decodeLine, lineAt, PREDICTION_STEP, times } from "./data.js";
import { boxOf, truePlace } from "./geometry.js";
import { COLOURS, DECISIONS, LAYERS } from "./layers.js";
import { state } from "./state.js";

/** @typedef {import("./pen.js").Pen} Pen */

/** The chosen object's real way is shown for this many steps of a prediction, and every so many have a time. */
const REAL_STEPS = 16;
const TIMED_STEPS = 4;

/** @param {Pen} pen @param {SceneObject} object */
function drawObject(pen, { name, truth, detection, held, shape, envelope, decision }) {
  const { layers } = state;
  const isChosen = name === state.chosen;
  const box = boxOf(shape.outline);
  if (layers.has("objects")) {
    if (envelope !== null) pen.draw(lineAt(envelope), { stroke: COLOURS.target, fill: COLOURS.target + "33", dash: [3, 3] });
    if (truth) pen.draw(truth.outline, { stroke: LAYERS.objects.colour, width: isChosen ? 3 : 1, fill: DECISIONS[decision] + (detection ? "ee" : "44") });
  }
  if (layers.has("detections")) {
    const style = { stroke: LAYERS.detections.colour, width: 1.5, fill: truth ? undefined : DECISIONS[decision] + "66", isClosed: true };
    if (detection) pen.draw(detection.outline, style);
    if (held) pen.draw(held.outline, { ...style, dash: [3, 3] });
  }
  if (layers.has(truth ? "objects" : "detections")) {
    const isHeeded = decision !== "ignore";
    pen.label([shape.pose[0], box[1]], isHeeded ? `${name}: ${decision}` : name, undefined, isChosen ? 4 : isHeeded || envelope !== null ? 3 : 1);
  }
}

/** @param {Pen} pen @param {Point[]} points One for each step. @param {string} colour @param {string} what */
function drawTimed(pen, points, colour, what) {
  pen.draw(points, { stroke: colour, width: 2 });
  for (let step = TIMED_STEPS; step < points.length; step += TIMED_STEPS) {
    pen.dot(points[step], colour, 4);
    pen.label(points[step], `${what} +${step * PREDICTION_STEP} s`, colour);
  }
}

/** @param {Pen} pen @param {SceneObject} object */
function drawFutures(pen, { name, predictions }) {
  const real = [];
  for (let step = 0; step <= REAL_STEPS; step++) {
    const place = truePlace(name, times[state.index] + step * PREDICTION_STEP);
    if (!place) break;
    real.push(place);
  }
  const [west, south, east, north] = boxOf(real);
  if (Math.max(east - west, north - south) > 1) drawTimed(pen, real, COLOURS.truth, "real");
  for (const [, steps] of predictions) drawTimed(pen, decodeLine(steps), LAYERS.predictions.colour, "predicted");
}

/** @param {Pen} pen @param {SceneObject[]} objects */
export function drawObjects(pen, objects) {
  if (state.layers.has("predictions")) {
    for (const [, steps] of objects.flatMap((object) => object.predictions)) {
      const line = decodeLine(steps);
      if (pen.sees(boxOf(line))) pen.draw(line, { stroke: LAYERS.predictions.colour, width: 1.5, dash: [2, 5] });
    }
    const chosen = objects.find((object) => object.name === state.chosen);
    if (chosen) drawFutures(pen, chosen);
  }
  for (const object of objects) {
    if (pen.sees(boxOf(object.shape.outline), 5)) drawObject(pen, object);
  }
}
