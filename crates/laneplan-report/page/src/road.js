// The map: lanelets with their ids and directions, stop lines, lights and goals.

import { decodeLine, entry, head } from "./data.js";
import { beside, boxOf, corners } from "./geometry.js";
import { COLOURS, FILLS, LAYERS } from "./layers.js";

/** @typedef {import("./pen.js").Pen} Pen */

/** @type {Record<string, string>} */
const LAMPS = { red: "#dc2626", amber: "#f59e0b", green: "#16a34a" };
/** Ids are left out below this many pixels for each metre. */
const LEAST_ID_SCALE = 2;
/** Half the length of a direction's arrow, in pixels. */
const ARROW = 6;

const areas = head.areas.map((area) => {
  const outline = decodeLine(area.outline);
  return { ...area, outline, box: boxOf(outline) };
});
const stopLines = head.stopLines.map((stopLine) => {
  const line = decodeLine(stopLine.line);
  return { ...stopLine, line, box: boxOf(line) };
});

/** @param {Pen} pen @param {Frame} frame */
export function drawRoad(pen, frame) {
  const onRoute = new Set(entry(frame.route).lanelets);
  for (const { style, outline, id } of areas.filter((area) => pen.sees(area.box))) {
    const fill = FILLS[style === "route" && !onRoute.has(id) ? "road" : style];
    pen.draw(outline, { stroke: "#a3abb8", width: 0.8, fill, dash: style === "added" ? [4, 6] : [] });
  }
  const lights = new Map(entry(frame.lights));
  for (const { line, id, isLight } of stopLines.filter((stopLine) => pen.sees(stopLine.box))) {
    const lamps = lights.get(id) ?? "not seen";
    pen.draw(line, { stroke: LAMPS[lamps.split(" ")[0]] ?? LAYERS.map.colour, width: isLight ? 5 : 2.5 });
    if (isLight) pen.label(line[0], `light ${id}: ${lamps}`, undefined, lights.has(id) ? 2 : 0);
  }
}

/** @param {Pen} pen */
export function drawIds(pen) {
  if (pen.scale < LEAST_ID_SCALE) return;
  const size = ARROW / pen.scale;
  for (const { id, middle, isTwoWay, style, box } of areas) {
    if (!middle || !id || !pen.sees(box)) continue;
    for (const sign of isTwoWay ? [1, -1] : [1]) {
      const arrow = [beside(middle, sign * 2 * size, 0), beside(middle, sign * size / 3, size * 0.7), beside(middle, sign * size / 3, -size * 0.7)];
      pen.draw(arrow, { fill: LAYERS.ids.colour });
    }
    pen.label(middle, style === "added" ? "added road" : id, LAYERS.ids.colour, 0);
  }
}

/** The goal in force, or the scenario's own goals. @param {Pen} pen @param {Frame} frame */
export function drawGoals(pen, frame) {
  const style = { stroke: COLOURS.goal, fill: COLOURS.goal + "33", width: 1.5, dash: [4, 4] };
  const { goal } = entry(frame.route);
  if (goal) {
    pen.draw(corners(goal, head.vehicle), style);
    pen.label(goal, "goal", "#166534", 2);
  }
  for (const { text, regions } of head.goals) {
    for (const outline of regions.map(decodeLine)) {
      const [west, south, east] = boxOf(outline);
      pen.draw(outline, style);
      pen.label([(west + east) / 2, south], `goal, ${text.split(", heading")[0]}`, "#166534", 2);
    }
  }
}
