// The clearance maps: shades along the road's bounds and around the objects, in bands of half a metre.

import { lineAt } from "./data.js";
import { boxOf } from "./geometry.js";
import { LAYERS } from "./layers.js";
import { Pen } from "./pen.js";
import { state } from "./state.js";

/** The metres at which each band ends. */
const BANDS = [3, 2.5, 2, 1.5, 1, 0.5];
/** The shades are soft, so they are drawn at this share of the size, and then enlarged. */
const COARSE = 0.25;

const shadeCanvas = document.createElement("canvas");

/** Each band is a stroke of twice its width. @param {Pen} pen @param {string} colour */
function strokeBands({ context, scale }, colour) {
  context.strokeStyle = colour + "1c";
  for (const metres of BANDS) {
    context.lineWidth = 2 * metres * scale;
    context.stroke();
  }
}

/** @param {Pen} pen @param {Frame} frame @param {SceneObject[]} objects */
export function drawClearances({ context: target, width, height }, frame, objects) {
  if (!state.layers.has("roadClearance") && !state.layers.has("objectClearance")) return;
  shadeCanvas.width = Math.ceil(width * COARSE);
  shadeCanvas.height = Math.ceil(height * COARSE);
  const context = /** @type {CanvasRenderingContext2D} */ (shadeCanvas.getContext("2d"));
  context.scale(COARSE, COARSE);
  context.lineJoin = "round";
  const pen = new Pen(context, width, height);
  if (state.layers.has("roadClearance")) {
    const [left, right] = frame.bounds.map(lineAt);
    context.save();
    pen.trace([[...left, ...[...right].reverse()]], true);
    context.clip();
    pen.trace([left, right]);
    strokeBands(pen, LAYERS.roadClearance.colour);
    context.restore();
  }
  if (state.layers.has("objectClearance")) {
    pen.trace(objects.map(({ shape }) => shape.outline).filter((outline) => pen.sees(boxOf(outline), BANDS[0])), true);
    strokeBands(pen, LAYERS.objectClearance.colour);
  }
  target.imageSmoothingEnabled = false;
  target.drawImage(shadeCanvas, 0, 0, shadeCanvas.width / COARSE, shadeCanvas.height / COARSE);
}
