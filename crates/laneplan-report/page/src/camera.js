// Panning, zooming, and pointing at the map.

import { SCALES } from "./address.js";
import { frameAt, head } from "./data.js";
import { byId, canvasById } from "./dom.js";
import { apart, beside, boxOf, objectsOf } from "./geometry.js";
import { choose, redraw, state } from "./state.js";

/** A pointer that moves fewer pixels clicks, and chooses an object within this many. */
const CLICK_SLOP = 5;
const CLICK_REACH = 14;
/** Metres around the whole drive. */
const DRIVE_MARGIN = 20;

export const mapCanvas = canvasById("scene");
/** The pixel under the mouse. @type {{pixel: Point | null}} */
export const hover = { pixel: null };
/** The pixel of each pointer that is down, and how far they have moved. @type {Map<number, Point>} */
const grips = new Map();
let dragged = 0;

/** @param {Point} pixel @returns {Point} */
export function placeAt([x, y]) {
  const { camera } = state;
  return [camera.x + (x - mapCanvas.clientWidth / 2) / camera.scale, camera.y - (y - mapCanvas.clientHeight / 2) / camera.scale];
}

/** Keeps the vehicle in view, with the road ahead of it. @param {Pose} pose */
export function follow(pose) {
  const { camera } = state;
  const lead = Math.min(mapCanvas.clientWidth, mapCanvas.clientHeight) / 4 / camera.scale;
  if (camera.follows) [camera.x, camera.y] = beside(pose, lead, 0);
}

export function toggleFollowing() {
  state.camera.follows = !state.camera.follows;
  redraw();
}

/** Moves the map by pixels. @param {number} right @param {number} down */
export function pan(right, down) {
  const { camera } = state;
  camera.x -= right / camera.scale;
  camera.y += down / camera.scale;
  camera.follows = false;
  redraw();
}

/** @param {number} factor @param {Point} about The pixel that stays. */
export function zoom(factor, about = [mapCanvas.clientWidth / 2, mapCanvas.clientHeight / 2]) {
  const { camera } = state;
  const before = placeAt(about);
  camera.scale = Math.min(SCALES.most, Math.max(SCALES.least, camera.scale * factor));
  const after = placeAt(about);
  camera.x += before[0] - after[0];
  camera.y += before[1] - after[1];
  redraw();
}

function showWholeDrive() {
  const [west, south, east, north] = boxOf(head.series.x.map((x, index) => [x, head.series.y[index]]));
  const across = mapCanvas.clientWidth / (east - west + 2 * DRIVE_MARGIN);
  const up = mapCanvas.clientHeight / (north - south + 2 * DRIVE_MARGIN);
  state.camera = { x: (west + east) / 2, y: (south + north) / 2, scale: Math.max(SCALES.least, Math.min(across, up)), follows: false };
  redraw();
}

/** @param {Point} pixel */
function chooseAt(pixel) {
  const [x, y] = placeAt(pixel);
  const reach = CLICK_REACH / state.camera.scale;
  const near = objectsOf(frameAt(state.index)).filter(({ shape }) => {
    const [west, south, east, north] = boxOf(shape.outline);
    return x > west - reach && x < east + reach && y > south - reach && y < north + reach;
  });
  near.sort((a, b) => apart(a.shape.pose, [x, y]) - apart(b.shape.pose, [x, y]));
  choose(near[0]?.name ?? null);
}

/** One pointer pans, and two zoom. @param {PointerEvent} event */
function movePointer(event) {
  const pixel = [event.offsetX, event.offsetY];
  const last = grips.get(event.pointerId);
  hover.pixel = event.pointerType === "mouse" ? pixel : null;
  redraw();
  if (!last) return;
  grips.set(event.pointerId, pixel);
  dragged += apart(last, pixel);
  const other = [...grips.values()].find((grip) => grip !== pixel);
  if (other) zoom(Math.max(1, apart(pixel, other)) / Math.max(1, apart(last, other)), other);
  else if (dragged > CLICK_SLOP) pan(pixel[0] - last[0], pixel[1] - last[1]);
}

export function connectCamera() {
  mapCanvas.addEventListener("pointerdown", (event) => {
    if (grips.size === 0) dragged = 0;
    grips.set(event.pointerId, [event.offsetX, event.offsetY]);
    mapCanvas.setPointerCapture(event.pointerId);
  });
  mapCanvas.addEventListener("pointermove", movePointer);
  mapCanvas.addEventListener("lostpointercapture", (event) => grips.delete(event.pointerId));
  mapCanvas.addEventListener("pointerleave", () => {
    hover.pixel = null;
    redraw();
  });
  mapCanvas.addEventListener("click", (event) => {
    if (dragged <= CLICK_SLOP) chooseAt([event.offsetX, event.offsetY]);
  });
  mapCanvas.addEventListener("wheel", (event) => {
    event.preventDefault();
    zoom(Math.exp(-event.deltaY / 500), [event.offsetX, event.offsetY]);
  }, { passive: false });
  byId("zoom-in").addEventListener("click", () => zoom(1.5));
  byId("zoom-out").addEventListener("click", () => zoom(1 / 1.5));
  byId("follow").addEventListener("click", toggleFollowing);
  byId("whole").addEventListener("click", showWholeDrive);
}
