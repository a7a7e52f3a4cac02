// What the vehicle does and why, in the planner's own words.

import { entry, frameAt, head } from "./data.js";
import { byId, setText } from "./dom.js";
import { COLOURS } from "./layers.js";
import { showFacts, showRows } from "./rows.js";
import { choose, state } from "./state.js";

/** @param {string | null} object */
function choosing(object) {
  return object === null ? undefined : () => choose(object);
}

/** @param {Frame["reasons"][number]} reason @returns {Row} */
function reasonRow([about, distance, speed]) {
  const [title, object] = entry(about);
  const place = distance > 0 ? `in ${distance} m` : "now";
  return { title, detail: speed === null ? place : `${speed} km/h, ${place}`, onClick: choosing(object) };
}

/** @param {Trial} trial @returns {Row} */
function trialRow({ text, objection, object, isChosen }) {
  const lost = isChosen ? `Chosen as the least bad, despite ${objection}` : `Rejected: ${objection}`;
  return { title: text, detail: objection === null ? "Chosen" : lost, colour: isChosen ? COLOURS.goal : COLOURS.target, onClick: choosing(object) };
}

/** @param {Frame} frame */
function goalFacts(frame) {
  const { goal } = entry(frame.route);
  if (!goal) return head.goals.map(({ text }) => ["Goal", text]);
  return [["Goal", `x ${(goal[0] + head.origin[0]).toFixed(1)}, y ${(goal[1] + head.origin[1]).toFixed(1)}`]];
}

export function showPanel() {
  const frame = frameAt(state.index);
  const { level, headline, details } = entry(frame.status);
  byId("status").className = level;
  setText(byId("doing"), headline);
  setText(byId("why"), details.join("\n"));
  const [avoidance, laneChange] = entry(frame.stages);
  showFacts(byId("facts"), [
    ["Speed", `${(3.6 * head.series.speed[state.index]).toFixed(1)} km/h`],
    ["Avoidance", avoidance.replaceAll("_", " ")],
    ["Lane change", laneChange],
    ["Gear", frame.gear],
    ["Turn signal", frame.signal],
    ...goalFacts(frame),
  ]);
  showRows(byId("reasons"), frame.reasons.map(reasonRow));
  showRows(byId("trials"), entry(frame.trials).map(trialRow));
}
