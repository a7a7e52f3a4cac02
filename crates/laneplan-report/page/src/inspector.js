// The list of objects, and all that is known of the chosen one.

import { decodeLine, frameAt, head, PREDICTION_STEP, times } from "./data.js";
import { byId, setText } from "./dom.js";
import { apart, objectsOf, truePlace } from "./geometry.js";
import { DECISIONS } from "./layers.js";
import { showFacts, showRows } from "./rows.js";
import { choose, state } from "./state.js";

/** The objects that are listed, beyond those that the planner heeds. */
const LISTED = 8;
/** The seconds at which a prediction is held against what happened. */
const COMPARED_TIMES = [1, 2, 4, 8];

/** @param {SceneObject} object */
function sighting({ truth, detection, held, verdict }) {
  if (held) return "not detected, and held by the tracker";
  if (!detection) return "not detected";
  if (verdict === null) return "detected, but not confirmed";
  return truth ? "" : "detected, but not there";
}

/** @param {SceneObject} object @returns {Row} */
function objectRow(object) {
  const { name, shape, gap, decision, verdict } = object;
  const figures = [shape.kind, ...(gap === null ? [] : [`gap ${gap.toFixed(1)} m`])].join(", ");
  const title = [name, figures, ...(decision === "ignore" ? [] : [decision])].join(" · ");
  const detail = [verdict, sighting(object)].filter(Boolean).join("; ");
  return { title, detail, colour: DECISIONS[decision], isCurrent: name === state.chosen, onClick: () => choose(name) };
}

/** @param {Shape} shape */
function shapeText({ kind, length, width, speed }) {
  return `${kind}, ${length.toFixed(1)} × ${width.toFixed(1)} m, ${(3.6 * speed).toFixed(1)} km/h`;
}

/** @param {string} name @param {Point[]} points */
function comparison(name, points) {
  const lines = [];
  for (const ahead of COMPARED_TIMES.filter((seconds) => seconds / PREDICTION_STEP < points.length)) {
    const predicted = points[ahead / PREDICTION_STEP];
    const real = truePlace(name, times[state.index] + ahead);
    const error = real ? `really ${apart(real, predicted).toFixed(1)} m from there` : "the drive does not say where it was";
    lines.push(`+${ahead} s: ${apart(points[0], predicted).toFixed(1)} m on; ${error}`);
  }
  return lines.join("\n");
}

/** @param {SceneObject} object */
function factsOf(object) {
  const { name, truth, detection, gap, verdict, decision, predictions } = object;
  const facts = [];
  if (gap !== null) facts.push([head.isRecording ? "Detected gap" : "True gap", gap > 0 ? `${gap.toFixed(2)} m` : "0 m: contact"]);
  if (truth && !head.isRecording) facts.push(["It is", shapeText(truth)]);
  if (detection) {
    const error = truth && !head.isRecording ? `, ${apart(truth.pose, detection.pose).toFixed(2)} m off` : "";
    facts.push(["Detected as", shapeText(detection) + error]);
  }
  if (sighting(object)) facts.push(["Tracking", sighting(object)]);
  if (verdict !== null) facts.push(["Avoidance", verdict], ["Decision", decision]);
  for (const [probability, steps] of predictions) {
    facts.push([`Predicted, ${Math.round(100 * probability)} %`, comparison(name, decodeLine(steps))]);
  }
  return facts;
}

export function showObjects() {
  const frame = frameAt(state.index);
  const distance = (/** @type {SceneObject} */ object) => object.gap ?? apart(object.shape.pose, frame.pose);
  const objects = objectsOf(frame).sort((a, b) => distance(a) - distance(b));
  const rows = objects.filter((object, rank) => rank < LISTED || object.decision !== "ignore" || object.envelope !== null).map(objectRow);
  if (rows.length < objects.length) rows.push({ title: "", detail: `and ${objects.length - rows.length} more: click them on the map`, colour: "transparent" });
  showRows(byId("objects"), rows);

  const chosen = objects.find((object) => object.name === state.chosen);
  byId("chosen").hidden = state.chosen === null;
  setText(byId("chosen-name"), state.chosen ?? "");
  showFacts(byId("chosen-facts"), chosen ? factsOf(chosen) : [["Now", "not there"]]);
}
