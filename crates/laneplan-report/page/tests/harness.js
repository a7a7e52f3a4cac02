// Drives scenes with the command, and opens their pages in a real browser.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { after } from "node:test";
import { pathToFileURL } from "node:url";
import { chromium } from "playwright-core";

export const FIXTURES = resolve(import.meta.dirname, "../../../../fixtures");
export const folder = mkdtempSync(join(tmpdir(), "laneplan-page-"));

const browser = await chromium.launch({
  executablePath: execFileSync("sh", ["-c", "command -v chromium"]).toString().trim(),
  args: ["--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking", "--disable-component-update", "--disable-sync"],
});
const faults = [];
let files = 0;

after(async () => {
  await browser.close();
  rmSync(folder, { recursive: true });
  assert.deepEqual(faults, []);
});

export function write(extension, content) {
  const path = join(folder, `${files++}.${extension}`);
  writeFileSync(path, content);
  return path;
}

/** Runs the command, and returns the address of its page. */
export function laneplan(...words) {
  const page = write("html", "");
  execFileSync(process.env.LANEPLAN, [...words, "--html", page]);
  return pathToFileURL(page).href;
}

/** Two lanes along x, the right one on y = 0 and up to `ends`. */
export function twoLanes(ends = 400) {
  let id = 100;
  let nodes = "";
  const points = new Map();
  const node = (x, y) => {
    if (!points.has(`${x} ${y}`)) {
      points.set(`${x} ${y}`, ++id);
      nodes += `<node id="${id}" lat="" lon=""><tag k="local_x" v="${x}"/><tag k="local_y" v="${y}"/></node>`;
    }
    return `<nd ref="${points.get(`${x} ${y}`)}"/>`;
  };
  const way = (own, from, to, y, line) => `<way id="${own}">${node(from, y)}${node(to, y)}<tag k="type" v="line_thin"/><tag k="subtype" v="${line}"/></way>`;
  const lanelet = (own, left, right) => `<relation id="${own}"><member type="way" role="left" ref="${left}"/><member type="way" role="right" ref="${right}"/>
    <tag k="type" v="lanelet"/><tag k="subtype" v="road"/><tag k="speed_limit" v="50"/></relation>`;
  const ways = way(11, 0, ends, -1.75, "solid") + way(12, 0, ends, 1.75, "dashed") + way(13, 0, ends, 5.25, "solid")
    + way(14, ends, 500, 1.75, "solid") + way(15, ends, 500, 5.25, "solid");
  return write("osm", `<osm>${nodes}${ways}${lanelet(1, 12, 11)}${lanelet(2, 13, 12)}${lanelet(3, 15, 14)}</osm>`);
}

export function car(id, ...track) {
  return { id, class: "car", length: 4.5, width: 1.8, track };
}

/** A scenario in the right lane of `twoLanes`, but for `keys`. */
export function scenario(keys) {
  return write("yaml", JSON.stringify({ map: twoLanes(), start: { x: 10, y: 0, yaw: 0, speed: 10 }, goal: { x: 300, y: 0, yaw: 0 }, duration: 30, ...keys }));
}

/** The fixture's street with a bend, and a car parked at `place`. */
export function street(place, keys = {}) {
  const ends = { start: { x: 4, y: 0, yaw: 0, speed: 6 }, goal: { x: 140.15, y: 26.32, yaw: 1.57 } };
  return scenario({ map: join(FIXTURES, "street.osm"), ...ends, objects: [car("parked", [0, ...place])], ...keys });
}

export async function open(address, options = {}) {
  const page = await browser.newPage({ viewport: { width: 1400, height: 850 }, ...options });
  page.on("pageerror", (error) => faults.push(error.message));
  page.on("request", (request) => request.url().startsWith("file:") || faults.push(request.url()));
  await page.goto(address);
  await painted(page);
  return page;
}

export function painted(page) {
  return page.evaluate(() => new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done))));
}

export async function text(page, selector) {
  await painted(page);
  return page.locator(selector).innerText();
}

export async function go(page, hash) {
  await page.evaluate((value) => new Promise((done) => {
    addEventListener("hashchange", done, { once: true });
    location.hash = value;
  }), hash);
  await painted(page);
}

/** The pixels of the map that have `colour`, from its middle with y upwards. */
export async function pixels(page, colour) {
  await painted(page);
  return page.evaluate((wanted) => {
    const { width, height } = document.getElementById("scene");
    const { data } = document.getElementById("scene").getContext("2d").getImageData(0, 0, width, height);
    const parts = [1, 3, 5].map((at) => parseInt(wanted.slice(at, at + 2), 16));
    const found = [];
    for (let i = 0; i < width * height; i++) {
      if (data[4 * i + 3] > 200 && parts.every((part, k) => Math.abs(data[4 * i + k] - part) < 12)) found.push([(i % width) - width / 2, height / 2 - Math.floor(i / width)]);
    }
    return found;
  }, colour);
}
