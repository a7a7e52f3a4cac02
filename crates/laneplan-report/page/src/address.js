// The address holds the time, the view, the layers and the chosen object.

import { head, indexAt, times } from "./data.js";
import { defaultLayers, LAYERS } from "./layers.js";
import { addView, redraw, state } from "./state.js";

/** Pixels for each metre. */
export const SCALES = { least: 0.02, most: 200 };
/** Browsers limit how often an address may change, so it follows after this many milliseconds. */
const ADDRESS_DELAY = 350;

let addressTimer = 0;

function writeAddress() {
  clearTimeout(addressTimer);
  addressTimer = 0;
  // A notebook shows the page in a frame that has no address.
  if (location.protocol === "about:") return;
  const { x, y, scale, follows } = state.camera;
  const fields = [`t=${times[state.index]}`, `zoom=${scale.toPrecision(4)}`];
  if (!follows) fields.push(`at=${(x + head.origin[0]).toFixed(2)},${(y + head.origin[1]).toFixed(2)}`);
  fields.push(`layers=${Object.keys(LAYERS).filter((name) => state.layers.has(name)).join(",")}`);
  if (state.chosen !== null) fields.push(`object=${encodeURIComponent(state.chosen)}`);
  history.replaceState(null, "", `#${fields.join("&")}`);
}

/** With no time in it, the page opens at the worst event. */
function readAddress() {
  const fields = new URLSearchParams(location.hash.slice(1));
  const time = parseFloat(fields.get("t") ?? "");
  const scale = parseFloat(fields.get("zoom") ?? "");
  const [x, y] = (fields.get("at") ?? "").split(",").map(parseFloat);
  const worst = Number.isFinite(time) || head.worst === null ? null : head.events[head.worst];
  state.index = worst?.peak ?? indexAt(time || 0);
  state.chosen = fields.get("object") ?? worst?.object ?? null;
  state.layers = fields.has("layers") ? new Set(fields.get("layers")?.split(",")) : defaultLayers();
  state.camera.follows = !Number.isFinite(x + y);
  if (!state.camera.follows) {
    state.camera.x = x - head.origin[0];
    state.camera.y = y - head.origin[1];
  }
  if (scale >= SCALES.least && scale <= SCALES.most) state.camera.scale = scale;
  redraw();
}

export function connectAddress() {
  readAddress();
  addView(() => {
    addressTimer ||= setTimeout(writeAddress, ADDRESS_DELAY);
  });
  addEventListener("hashchange", readAddress);
  addEventListener("beforeunload", writeAddress);
  addEventListener("pageshow", redraw);
}
