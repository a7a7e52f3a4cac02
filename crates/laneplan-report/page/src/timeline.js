// The drive's events: a list, and a strip under the slider.

import { head, lastIndex, timeText } from "./data.js";
import { byId, canvasById, freshContext } from "./dom.js";
import { pause } from "./player.js";
import { showRows } from "./rows.js";
import { addView, choose, seek, state } from "./state.js";

/** The colour of each kind, and its line of the strip. @type {Record<string, [string, number]>} */
const KINDS = {
  contact: ["#7f1d1d", 0], off_road: ["#7f1d1d", 0], error: ["#7f1d1d", 0], parting: ["#111827", 0],
  takeover: ["#be185d", 0], violation: ["#db2777", 0], bad_input: ["#a16207", 0], driver: ["#475569", 0],
  stuck: ["#991b1b", 1], stop: ["#dc2626", 1], slowing: ["#f59e0b", 2],
  given_up: ["#7c3aed", 3], move: ["#2563eb", 3], refused: ["#ea580c", 4], close: ["#0891b2", 5],
};
const STRIP_LINES = 6;

const strip = canvasById("strip");
/** The event that was last gone to. */
let visited = head.worst ?? -1;

/** @param {number} index */
function visit(index) {
  const event = head.events[index];
  if (!event) return;
  visited = index;
  pause();
  seek(event.peak);
  choose(event.object);
  const list = /** @type {HTMLElement} */ (byId("events").parentElement);
  const row = /** @type {HTMLElement} */ (byId("events").children[index]);
  const isInView = row.offsetTop >= list.scrollTop && row.offsetTop + row.offsetHeight <= list.scrollTop + list.clientHeight;
  if (!isInView) list.scrollTop = row.offsetTop - list.clientHeight / 3;
}

/** Goes to the next event in the list, or the one before. @param {1 | -1} direction */
export function stepEvent(direction) {
  const next = head.events.findIndex((event) => event.peak > state.index);
  const after = next < 0 ? head.events.length : next;
  const isThere = head.events[visited]?.peak === state.index;
  visit(isThere ? visited + direction : after + Math.min(0, direction));
}

/** Left, top, width and height on the strip. @param {DriveEvent} event @returns {[number, number, number, number]} */
function barOf({ kind, first, last }) {
  const perFrame = strip.clientWidth / Math.max(1, lastIndex);
  const height = strip.clientHeight / STRIP_LINES;
  const width = Math.max(3, (last - first) * perFrame);
  return [Math.min(first * perFrame, strip.clientWidth - width), KINDS[kind][1] * height, width, height - 1];
}

/** The index of the event whose bar is nearest. @param {MouseEvent} pointer */
function eventAt({ offsetX, offsetY }) {
  const distances = head.events.map(barOf).map(([left, top, width, height]) => {
    return Math.hypot(Math.max(0, left - offsetX, offsetX - left - width), Math.max(0, top - offsetY, offsetY - top - height));
  });
  return distances.reduce((nearest, distance, index) => (distance < distances[nearest] ? index : nearest), 0);
}

function drawStrip() {
  const context = freshContext(strip);
  for (const event of head.events) {
    context.fillStyle = KINDS[event.kind][0];
    context.fillRect(...barOf(event));
  }
}

export function connectTimeline() {
  const list = byId("events");
  showRows(list, head.events.map(({ kind, text, first, last, peak }, index) => ({
    title: text,
    detail: [timeText(peak), ...(first === last ? [] : [`its cause lasts from ${timeText(first)} to ${timeText(last)}`])].join("; "),
    colour: KINDS[kind][0],
    onClick: () => visit(index),
  })));
  addView(() => {
    for (const [index, { first, last }] of head.events.entries()) {
      list.children[index].classList.toggle("current", first <= state.index && state.index <= last);
    }
  });
  strip.addEventListener("click", (pointer) => visit(eventAt(pointer)));
  strip.addEventListener("mousemove", (pointer) => {
    strip.title = head.events[eventAt(pointer)]?.text ?? "";
  });
  new ResizeObserver(drawStrip).observe(strip);
  if (!location.hash) visit(visited);
}
