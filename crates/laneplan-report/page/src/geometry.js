// Places and outlines, and the objects of a frame in those terms.

import { entry, frameAt, indexAt, times } from "./data.js";

/** A frame further than this many seconds from a time does not stand for it. */
const SAME_TIME = 0.26;

/** @param {Pose} pose @param {number} ahead @param {number} left @returns {Point} */
export function beside([x, y, yaw], ahead, left) {
  return [x + ahead * Math.cos(yaw) - left * Math.sin(yaw), y + ahead * Math.sin(yaw) + left * Math.cos(yaw)];
}

/** Front left, front right, rear right and rear left. @param {Pose} pose @param {number[]} extents */
export function corners(pose, [front, rear, left, right]) {
  return [beside(pose, front, left), beside(pose, front, -right), beside(pose, -rear, -right), beside(pose, -rear, left)];
}

/** @param {Point} a @param {Point} b */
export function apart(a, b) {
  return Math.hypot(a[0] - b[0], a[1] - b[1]);
}

/** West, south, east and north. @param {Point[]} points */
export function boxOf(points) {
  const box = [Infinity, Infinity, -Infinity, -Infinity];
  for (const [x, y] of points) {
    box[0] = Math.min(box[0], x);
    box[1] = Math.min(box[1], y);
    box[2] = Math.max(box[2], x);
    box[3] = Math.max(box[3], y);
  }
  return box;
}

/** @param {[Entry, Pose, number] | null} stored @returns {Shape | null} */
function shapeOf(stored) {
  if (!stored) return null;
  const [form, pose, speed] = stored;
  /** @type {[string, number, number, Point[]]} */
  const [kind, length, width, polygon] = entry(form);
  const outline = polygon.length
    ? polygon.map(([ahead, left]) => beside(pose, ahead, left))
    : corners(pose, [length / 2, length / 2, width / 2, width / 2]);
  return { kind, length, width, pose, speed, outline };
}

/** @param {Entry} index @returns {SceneObject} */
function objectOf(index) {
  const [name, stored, detected, kept, gap, judgement] = entry(index);
  const truth = shapeOf(stored);
  const detection = detected === true ? truth : shapeOf(detected);
  const held = shapeOf(kept);
  const [judged, envelope, predictions, regions] = judgement ?? [null, null, [], []];
  const [verdict, decision] = judged === null ? [null, null] : entry(judged);
  const shape = /** @type {Shape} */ (truth ?? detection ?? held);
  return { name: entry(name), truth, detection, held, shape, gap, verdict, decision: decision ?? "ignore", envelope, predictions, regions };
}

/** @param {Frame} frame */
export function objectsOf(frame) {
  return frame.objects.map(objectOf);
}

/** Where the object really is at `time`, if the drive says. @param {string} name @param {number} time */
export function truePlace(name, time) {
  const index = indexAt(time);
  if (Math.abs(times[index] - time) > SAME_TIME) return null;
  const found = frameAt(index).objects.find((object) => entry(entry(object)[0]) === name);
  return found === undefined ? null : (objectOf(found).truth?.pose ?? null);
}
