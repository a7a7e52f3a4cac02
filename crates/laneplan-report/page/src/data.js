// The drive's data: one line of JSON for each entry, parsed when it is needed.

import { byId } from "./dom.js";

/** The most entries that are kept parsed. */
const KEPT_ENTRIES = 20000;
/** Seconds between the points of a prediction. */
export const PREDICTION_STEP = 0.5;

const entryLines = (byId("data").textContent ?? "").trimEnd().split("\n");
byId("data").remove();
/** @type {Map<Entry, any>} */
const parsedEntries = new Map();

/** @type {Head} */
export const head = JSON.parse(entryLines[entryLines.length - 1]);
export const times = head.series.time;
export const lastIndex = times.length - 1;

/** @param {Entry} index */
export function entry(index) {
  if (!parsedEntries.has(index)) {
    if (parsedEntries.size >= KEPT_ENTRIES) parsedEntries.clear();
    parsedEntries.set(index, JSON.parse(entryLines[index]));
  }
  return parsedEntries.get(index);
}

/** @param {number} index @returns {Frame} */
export function frameAt(index) {
  return entry(head.frames[index]);
}

/** The index of the frame that is nearest in time. @param {number} time */
export function indexAt(time) {
  let low = 0;
  let high = lastIndex;
  while (high - low > 1) {
    const middle = (low + high) >> 1;
    if (times[middle] <= time) low = middle;
    else high = middle;
  }
  return time - times[low] <= times[high] - time ? low : high;
}

/** @param {number} index */
export function timeText(index) {
  return `${times[index].toFixed(1)} s`;
}

/** @param {Steps} steps @returns {Point[]} */
export function decodeLine(steps) {
  const points = [];
  for (let i = 0, x = 0, y = 0; i < steps.length; i += 2) {
    x += steps[i];
    y += steps[i + 1];
    points.push([x / 100, y / 100]);
  }
  return points;
}

/** @param {Entry} index */
export function lineAt(index) {
  return decodeLine(entry(index));
}
