// Drawing in the map's metres. Labels wait until all else is drawn.

import { state } from "./state.js";

/** The height of a label, in pixels, and the lines by which one may move to keep clear of others. */
const LABEL_HEIGHT = 15;
const LABEL_MOVES = [0, 1, -1, 2];

export class Pen {
  /** @param {CanvasRenderingContext2D} context @param {number} width @param {number} height In pixels. */
  constructor(context, width, height) {
    this.context = context;
    this.width = width;
    this.height = height;
    this.scale = state.camera.scale;
    /** @type {{point: Point, text: string, colour: string, rank: number}[]} */
    this.labels = [];
  }

  /** @param {Point} point @returns {[number, number]} */
  pixel([x, y]) {
    return [this.width / 2 + (x - state.camera.x) * this.scale, this.height / 2 - (y - state.camera.y) * this.scale];
  }

  /** @param {number[]} box West, south, east and north. */
  sees([west, south, east, north], metres = 0) {
    const [left, top] = this.pixel([west - metres, north + metres]);
    const [right, bottom] = this.pixel([east + metres, south - metres]);
    return right >= 0 && left <= this.width && bottom >= 0 && top <= this.height;
  }

  /** Starts a path through each of `lines`. @param {Point[][]} lines */
  trace(lines, isClosed = false) {
    const { context } = this;
    context.beginPath();
    for (const line of lines.filter((points) => points.length > 0)) {
      context.moveTo(...this.pixel(line[0]));
      for (const point of line.slice(1)) context.lineTo(...this.pixel(point));
      if (isClosed) context.closePath();
    }
  }

  /** @param {Point[]} points @param {Style} style */
  draw(points, { stroke, fill, width = 1, dash = [], isClosed = fill !== undefined }) {
    const { context } = this;
    this.trace([points], isClosed);
    if (fill) {
      context.fillStyle = fill;
      context.fill();
    }
    if (stroke) {
      context.strokeStyle = stroke;
      context.lineWidth = width;
      context.setLineDash(dash);
      context.stroke();
    }
  }

  /** @param {Point} point @param {string} colour @param {number} radius In pixels. */
  dot(point, colour, radius) {
    const { context } = this;
    context.beginPath();
    context.arc(...this.pixel(point), radius, 0, 2 * Math.PI);
    context.fillStyle = colour;
    context.fill();
  }

  /**
   * Text under `point`. Where there is no room for all, those of a higher rank stay.
   * @param {Point} point @param {string} text
   */
  label(point, text, colour = "#1f2937", rank = 1) {
    if (this.sees([...point.slice(0, 2), ...point.slice(0, 2)])) this.labels.push({ point, text, colour, rank });
  }

  drawLabels() {
    const { context } = this;
    context.setLineDash([]);
    context.strokeStyle = "#fff";
    context.lineWidth = 4;
    /** @type {number[][]} */
    const taken = [];
    for (const { point, text, colour, rank } of this.labels.sort((a, b) => b.rank - a.rank)) {
      const [middle, top] = this.pixel(point);
      const length = context.measureText(text).width;
      const left = Math.max(2, Math.min(this.width - length - 2, middle - length / 2));
      const places = LABEL_MOVES.slice(0, rank > 0 ? undefined : 1).map((lines) => top + (lines + 1) * LABEL_HEIGHT);
      const base = places.find((y) => taken.every(([from, to, other]) => to < left || from > left + length || Math.abs(y - other) >= LABEL_HEIGHT - 1));
      if (base === undefined) continue;
      taken.push([left, left + length, base]);
      context.fillStyle = colour;
      context.strokeText(text, left, base);
      context.fillText(text, left, base);
    }
  }
}
