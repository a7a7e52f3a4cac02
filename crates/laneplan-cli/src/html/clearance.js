// The clearance maps: how far each place is from the road's bounds, or from the objects.

/** Pixels along the side of a cell, and the metres at which the shading has faded. */
const [CELL, FADED] = [5, 3];

/** @param {number[]} point @param {number[][][]} lines @returns {number} The distance to the nearest of them. */
function distanceToLines([x, y], lines) {
  let least = Infinity;
  for (const line of lines) {
    for (let i = 1; i < line.length; i++) {
      const [dx, dy, px, py] = [line[i][0] - line[i - 1][0], line[i][1] - line[i - 1][1], x - line[i - 1][0], y - line[i - 1][1]];
      const u = Math.max(0, Math.min(1, (px * dx + py * dy) / (dx * dx + dy * dy) || 0));
      least = Math.min(least, (px - u * dx) ** 2 + (py - u * dy) ** 2);
    }
  }
  return Math.sqrt(least);
}

/** @param {number[]} point @param {number[][]} ring @returns {boolean} By the winding number, so that a road may loop. */
function isInside([x, y], ring) {
  let winding = 0;
  for (let i = 0; i < ring.length; i++) {
    const [a, b] = [ring[i], ring[(i + 1) % ring.length]];
    if (a[1] <= y !== b[1] <= y && x < a[0] + ((y - a[1]) * (b[0] - a[0])) / (b[1] - a[1])) winding += Math.sign(b[1] - a[1]);
  }
  return winding !== 0;
}

/** @param {number[][][]} bounds Left and right. @returns {(point: number[]) => number} Infinite off the road. */
function roadClearance([left, right]) {
  const ring = [...left, ...[...right].reverse()];
  return (point) => (isInside(point, ring) ? distanceToLines(point, [left, right]) : Infinity);
}

/** @param {number[][][]} outlines @returns {(point: number[]) => number} */
function objectClearance(outlines) {
  const rings = outlines.map((outline) => [...outline, outline[0]]);
  return (point) => distanceToLines(point, rings);
}

/**
 * Shades the canvas, darker where there is less clearance, in bands of half a metre.
 * @param {CanvasRenderingContext2D} context @param {string} colour
 * @param {(x: number, y: number) => number} clearanceAt For a pixel.
 */
function shade(context, colour, clearanceAt) {
  context.save();
  context.fillStyle = colour;
  for (let y = 0; y < context.canvas.clientHeight; y += CELL) {
    for (let x = 0; x < context.canvas.clientWidth; x += CELL) {
      const band = Math.floor(2 * clearanceAt(x + CELL / 2, y + CELL / 2)) / 2;
      if (band < FADED) Object.assign(context, { globalAlpha: 0.6 * (1 - band / FADED) ** 2 }).fillRect(x, y, CELL, CELL);
    }
  }
  context.restore();
}
