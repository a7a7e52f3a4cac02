// The vehicle's motion over the whole drive.

import { head, lastIndex, times } from "./data.js";
import { byId, element, freshContext, setText } from "./dom.js";
import { addView, seek, state } from "./state.js";

/** Pixels for the axis labels on the left. */
const PLOT_GUTTER = 38;

/** @param {number[]} values */
function derivative(values) {
  const rates = values.map((value, index) => (value - values[index - 1]) / (times[index] - times[index - 1]));
  return rates.map((value, index) => (Number.isFinite(value) ? value : index === 0 ? rates[1] || 0 : 0));
}

const PLOTS = [
  { label: "Speed", unit: "m/s", least: 1, values: head.series.speed },
  { label: "Acceleration", unit: "m/s²", least: 1, values: derivative(head.series.speed) },
  { label: "Jerk", unit: "m/s³", least: 1, values: derivative(derivative(head.series.speed)) },
  { label: "Planned steering", unit: "°", least: 2, values: head.series.steering },
  { label: "Left of first lane", unit: "m", least: 0.5, values: head.series.offset },
];

/** @param {HTMLCanvasElement} canvas @param {number[]} values @param {number} least The smallest range. */
function drawPlot(canvas, values, least) {
  const context = freshContext(canvas);
  const low = values.reduce((a, b) => Math.min(a, b), 0);
  const high = values.reduce((a, b) => Math.max(a, b), low + least);
  const width = canvas.clientWidth - PLOT_GUTTER;
  const yOf = (/** @type {number} */ value) => 6 + ((canvas.clientHeight - 12) * (high - value)) / (high - low);
  context.fillStyle = "#f8fafc";
  context.fillRect(PLOT_GUTTER, 0, width, canvas.clientHeight);
  context.fillStyle = "#cbd5e1";
  context.fillRect(PLOT_GUTTER, yOf(0), width, 1);
  for (const [index, value] of values.entries()) context.lineTo(PLOT_GUTTER + (width * index) / Math.max(1, lastIndex), yOf(value));
  context.strokeStyle = "#2563eb";
  context.lineWidth = 1.6;
  context.stroke();
  context.fillStyle = "#5b6472";
  context.textAlign = "right";
  for (const value of [low, high]) context.fillText(value.toFixed(Math.abs(value) < 100 ? 1 : 0), PLOT_GUTTER - 5, yOf(value) + 4);
}

/** A mouse drags the time along, and a finger taps it, so that a swipe only scrolls. @param {HTMLCanvasElement} canvas */
function connectScrubbing(canvas) {
  const scrub = (/** @type {MouseEvent} */ event) => seek(((event.offsetX - PLOT_GUTTER) / (canvas.clientWidth - PLOT_GUTTER)) * lastIndex);
  canvas.addEventListener("click", scrub);
  canvas.addEventListener("pointermove", (event) => {
    if (event.pointerType === "mouse" && event.buttons) scrub(event);
  });
}

export function connectPlots() {
  for (const { label, unit, least, values } of PLOTS) {
    const figure = byId("plots").appendChild(element("figure"));
    const value = figure.appendChild(element("figcaption", label)).appendChild(element("b"));
    const canvas = figure.appendChild(element("canvas"));
    const cursor = figure.appendChild(element("i"));
    new ResizeObserver(() => drawPlot(canvas, values, least)).observe(canvas);
    connectScrubbing(canvas);
    addView(() => {
      setText(value, `${(Math.round(100 * values[state.index]) / 100 || 0).toFixed(2)} ${unit}`);
      cursor.style.left = `calc(${PLOT_GUTTER}px + (100% - ${PLOT_GUTTER + 1}px) * ${state.index / Math.max(1, lastIndex)})`;
    });
  }
}
