// The keys, which work wherever the focus is. Enter presses a button or ticks a box.

import { pan, toggleFollowing, zoom } from "./camera.js";
import { lastIndex } from "./data.js";
import { byId } from "./dom.js";
import { togglePlaying } from "./player.js";
import { showFacts } from "./rows.js";
import { choose, seek, state } from "./state.js";
import { stepEvent } from "./timeline.js";

/** The pixels of one step of panning. */
const PAN_STEP = 60;

/** @type {[string, string, Record<string, (event: KeyboardEvent) => void>][]} */
const KEYS = [
  ["Space", "Play or pause", { " ": togglePlaying }],
  ["← →", "One cycle, or ten with Shift", {
    arrowleft: (event) => seek(state.index - (event.shiftKey ? 10 : 1)),
    arrowright: (event) => seek(state.index + (event.shiftKey ? 10 : 1)),
  }],
  ["Home, End", "The start, the end", { home: () => seek(0), end: () => seek(lastIndex) }],
  ["P, N", "The previous or next event", { p: () => stepEvent(-1), n: () => stepEvent(1) }],
  ["W, A, S, D", "Pan", { w: () => pan(0, PAN_STEP), a: () => pan(PAN_STEP, 0), s: () => pan(0, -PAN_STEP), d: () => pan(-PAN_STEP, 0) }],
  ["+, −", "Zoom", { "+": () => zoom(1.5), "=": () => zoom(1.5), "-": () => zoom(1 / 1.5) }],
  ["F", "Follow the vehicle", { f: toggleFollowing }],
  ["Esc", "Choose no object", { escape: () => choose(null) }],
  ["Enter", "Press a button, or tick a box", {}],
];

/** @param {KeyboardEvent} event */
function pressKey(event) {
  if (event.ctrlKey || event.metaKey || event.altKey) return;
  if (event.key === "Enter" && event.target instanceof HTMLInputElement) event.target.click();
  const action = KEYS.map(([, , actions]) => actions[event.key.toLowerCase()]).find(Boolean);
  if (!action) return;
  event.preventDefault();
  action(event);
}

export function connectKeys() {
  showFacts(byId("keys"), KEYS.map(([keys, meaning]) => [keys, meaning]));
  addEventListener("keydown", pressKey);
  // Some browsers press the focused control when Space comes up.
  addEventListener("keyup", (event) => {
    if (event.key === " ") event.preventDefault();
  });
}
