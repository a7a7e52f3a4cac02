// Playing, and the slider.

import { lastIndex, times, timeText } from "./data.js";
import { byId, setText } from "./dom.js";
import { addView, redraw, seek, state } from "./state.js";

/** A longer pause, in the drive or of the browser, plays as this many seconds. */
const LONGEST_PAUSE = 1;

const slider = /** @type {HTMLInputElement} */ (byId("scrub"));
const rate = /** @type {HTMLSelectElement} */ (byId("rate"));
/** The browser's time at the last tick, the seconds that are still to be played, and the next tick's handle. */
const playback = { last: 0, owed: 0, request: 0 };

/** @param {number} now In milliseconds. */
function tick(now) {
  playback.owed += Math.min(LONGEST_PAUSE, Math.max(0, now - playback.last) / 1000) * Number(rate.value);
  playback.last = now;
  while (state.index < lastIndex) {
    const step = Math.min(LONGEST_PAUSE, times[state.index + 1] - times[state.index]);
    if (step > playback.owed) break;
    playback.owed -= step;
    seek(state.index + 1);
  }
  if (state.index === lastIndex) pause();
  else playback.request = requestAnimationFrame(tick);
}

export function pause() {
  cancelAnimationFrame(playback.request);
  state.isPlaying = false;
  redraw();
}

export function togglePlaying() {
  if (state.isPlaying) {
    pause();
    return;
  }
  state.isPlaying = true;
  seek(state.index === lastIndex ? 0 : state.index);
  playback.last = performance.now();
  playback.owed = 0;
  playback.request = requestAnimationFrame(tick);
}

export function connectPlayer() {
  slider.max = String(lastIndex);
  slider.addEventListener("input", () => seek(Number(slider.value)));
  byId("play").addEventListener("click", togglePlaying);
  addView(() => {
    slider.value = String(state.index);
    slider.setAttribute("aria-valuetext", timeText(state.index));
    setText(byId("clock"), `${timeText(state.index)} of ${timeText(lastIndex)}`);
    setText(byId("play"), state.isPlaying ? "Pause" : "Play");
  });
}
