// The layers and the colours, with their boxes and their legend.

import { head } from "./data.js";
import { byId, element } from "./dom.js";
import { addView, redraw, state } from "./state.js";

/** @type {Record<string, {label: string, colour: string, isOptional?: boolean}>} */
export const LAYERS = {
  map: { label: "Map", colour: "#6b7280" },
  ids: { label: "Lanelet ids", colour: "#64748b" },
  objects: { label: "Objects", colour: "#374151" },
  detections: { label: "Detections", colour: "#0891b2" },
  predictions: { label: "Predictions", colour: "#7c3aed" },
  bounds: { label: "Bounds", colour: "#0f766e" },
  shifts: { label: "Shift lines", colour: "#f0abfc" },
  reference: { label: "Reference path", colour: "#a8a29e" },
  smoothed: { label: "Smoothed path", colour: "#facc15" },
  optimised: { label: "Optimised path", colour: "#1d4ed8" },
  driven: { label: "Driven path", colour: "#1e3a8a" },
  roadClearance: { label: "Road clearance", colour: "#0f766e", isOptional: true },
  objectClearance: { label: "Object clearance", colour: "#dc2626", isOptional: true },
  raw: { label: "Shifts: raw", colour: "#94a3b8", isOptional: true },
  merged: { label: "Shifts: merged", colour: "#22d3ee", isOptional: true },
  direct: { label: "No short returns", colour: "#4ade80", isOptional: true },
  fused: { label: "Similar fused", colour: "#fde047", isOptional: true },
  quantised: { label: "Quantised", colour: "#fb923c", isOptional: true },
  absorbed: { label: "Small absorbed", colour: "#be123c", isOptional: true },
};

/** @type {Record<string, string>} */
export const FILLS = { road: "#dde1e7", route: "#c9d6ea", verge: "#eceee9", closed: "#f3b7b1", hatched: "#f4ecc8", crosswalk: "#ffffff99", added: "#fafaf7" };
/** @type {Record<string, string>} */
export const DECISIONS = { ignore: "#9ca3af", go: "#16a34a", follow: "#7c3aed", yield: "#f59e0b", stop: "#dc2626" };
export const COLOURS = { vehicle: "#3b82f6", goal: "#16a34a", stop: "#dc2626", target: "#ea580c", truth: "#111827" };

const LEGEND = [
  ["The vehicle", COLOURS.vehicle],
  ["Goal", COLOURS.goal + "44"],
  ["Route", FILLS.route],
  ["Other road", FILLS.road],
  ["Closed lane", FILLS.closed],
  ["Hatching", FILLS.hatched],
  ["Object: stops for it", DECISIONS.stop],
  ["Object: yields to it", DECISIONS.yield],
  ["Object: follows it", DECISIONS.follow],
  ["Object: stays ahead of it", DECISIONS.go],
  ["Object: ignores it", DECISIONS.ignore],
  ["Object: not detected", DECISIONS.ignore + "44"],
  ["Envelope to pass", COLOURS.target + "44"],
  ["Where it really went", COLOURS.truth],
];

export function defaultLayers() {
  return new Set(Object.keys(LAYERS).filter((name) => !LAYERS[name].isOptional));
}

/** @param {string} colour */
function swatch(colour) {
  const square = element("i");
  square.style.background = colour;
  return square;
}

export function connectLayers() {
  for (const [name, { label, colour }] of Object.entries(LAYERS)) {
    const box = element("input");
    box.type = "checkbox";
    box.name = name;
    box.autocomplete = "off";
    box.addEventListener("change", () => {
      if (box.checked) state.layers.add(name);
      else state.layers.delete(name);
      redraw();
    });
    addView(() => {
      box.checked = state.layers.has(name);
    });
    byId("layers").appendChild(element("label")).append(box, swatch(colour), label);
  }
  const hasAdded = head.areas.some((area) => area.style === "added");
  for (const [label, colour] of hasAdded ? [...LEGEND, ["Added road, dashed", FILLS.added]] : LEGEND) {
    byId("legend").appendChild(element("span")).append(swatch(colour), label);
  }
}
