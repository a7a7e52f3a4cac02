// The map with all that is on it, its scale and its coordinates.

import { follow, hover, mapCanvas, placeAt } from "./camera.js";
import { drawClearances } from "./clearance.js";
import { frameAt, head } from "./data.js";
import { byId, freshContext, setText } from "./dom.js";
import { objectsOf } from "./geometry.js";
import { drawObjects } from "./objects.js";
import { drawPaths, drawVehicle } from "./paths.js";
import { Pen } from "./pen.js";
import { drawGoals, drawIds, drawRoad } from "./road.js";
import { state } from "./state.js";

/** The most pixels of the scale bar. */
const BAR_LENGTH = 130;

/** @param {Frame} frame */
function showScale(frame) {
  const most = BAR_LENGTH / state.camera.scale;
  const power = 10 ** Math.floor(Math.log10(most));
  const metres = power * ([5, 2].find((factor) => factor * power <= most) ?? 1);
  byId("scale-bar").style.width = `${metres * state.camera.scale}px`;
  setText(byId("scale-bar"), `${Number(metres.toPrecision(1))} m`);
  const [x, y] = hover.pixel ? placeAt(hover.pixel) : frame.pose;
  setText(byId("coordinates"), `${hover.pixel ? "pointer" : "vehicle"} x ${(x + head.origin[0]).toFixed(1)}, y ${(y + head.origin[1]).toFixed(1)}`);
}

export function drawScene() {
  const frame = frameAt(state.index);
  const objects = objectsOf(frame);
  follow(frame.pose);
  const pen = new Pen(freshContext(mapCanvas), mapCanvas.clientWidth, mapCanvas.clientHeight);
  if (state.layers.has("map")) drawRoad(pen, frame);
  drawClearances(pen, frame, objects);
  drawGoals(pen, frame);
  drawPaths(pen, frame);
  if (state.layers.has("ids")) drawIds(pen);
  drawObjects(pen, objects);
  drawVehicle(pen, frame);
  pen.drawLabels();
  showScale(frame);
  byId("follow").setAttribute("aria-pressed", String(state.camera.follows));
}
