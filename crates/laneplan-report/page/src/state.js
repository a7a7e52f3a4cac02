// What is shown. Every control changes this, and is set from it.

import { lastIndex } from "./data.js";

export const state = {
  index: 0,
  isPlaying: false,
  /** The place in the middle of the map, and the pixels for each metre. */
  camera: { x: 0, y: 0, scale: 9, follows: true },
  /** @type {Set<string>} */
  layers: new Set(),
  /** @type {string | null} */
  chosen: null,
};

/** @type {(() => void)[]} */
const views = [];
let isStale = false;

/** @param {() => void} view Shows the state. */
export function addView(view) {
  views.push(view);
}

/** Has every view drawn before the next paint. */
export function redraw() {
  if (isStale) return;
  isStale = true;
  requestAnimationFrame(() => {
    isStale = false;
    for (const view of views) view();
  });
}

/** @param {number} index */
export function seek(index) {
  state.index = Math.max(0, Math.min(lastIndex, Math.round(index)));
  redraw();
}

/** @param {string | null} name */
export function choose(name) {
  state.chosen = name;
  redraw();
}
