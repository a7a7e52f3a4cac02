// What the map shows, and how quickly.

import assert from "node:assert/strict";
import { test } from "node:test";
import { car, go, laneplan, open, painted, pixels, scenario, street, text } from "./harness.js";

const SHIFTS = "#f0abfc";
const ON_BEND = laneplan("run", street([87.15, 5.42, 0]));

test("shift lines follow the road, and no stage hides the one before", async () => {
  const page = await open(`${ON_BEND}#t=5&zoom=9&at=60,3`);
  for (const colour of [SHIFTS, "#a8a29e", "#facc15", "#1d4ed8"]) assert.ok((await pixels(page, colour)).length > 200, colour);
  await go(page, "t=5&zoom=9&at=60,3&layers=shifts");
  const shifts = await pixels(page, SHIFTS);
  await go(page, "t=5&zoom=9&at=60,3&layers=reference");
  const reference = await pixels(page, "#a8a29e");
  const inView = shifts.filter(([x], index) => index % 20 === 0 && Math.abs(x) < 150);
  assert.ok(inView.length > 20 && inView.every(([x, y]) => reference.some(([u, v]) => Math.hypot(x - u, y - v) < 6)));
});

test("each layer's box changes the picture", async () => {
  const page = await open(`${ON_BEND}#t=5&zoom=6&at=60,3&layers=`);
  const picture = async () => painted(page).then(() => page.evaluate(() => document.getElementById("scene").toDataURL()));
  const bare = await picture();
  for (const box of await page.locator("#layers input:not([name=predictions])").all()) {
    await box.check();
    assert.notEqual(await picture(), bare, await box.getAttribute("name"));
    await box.uncheck();
  }
});

test("the scale bar and the coordinates are true, and a click chooses an object", async () => {
  const page = await open(`${ON_BEND}#t=5&zoom=10&at=87.15,5.42`);
  assert.equal(await text(page, "#scale-bar"), "10 m");
  assert.equal((await page.locator("#scale-bar").boundingBox()).width, 100);
  await page.click("#scene");
  assert.match(await text(page, "#coordinates"), /^pointer x 87\.[12], y 5\.[345]$/);
  assert.equal(await text(page, "#chosen-name"), "parked");
});

test("labels lie on top, and verdicts above the layers' boxes", async () => {
  const page = await open(`${ON_BEND}#t=5&zoom=6&at=60,3`);
  await page.evaluate(() => {
    window.calls = [];
    for (const name of ["fillText", "stroke", "fill"]) {
      const original = CanvasRenderingContext2D.prototype[name];
      CanvasRenderingContext2D.prototype[name] = function (...values) {
        if (this.canvas.id === "scene") window.calls.push(values[0]);
        original.apply(this, values);
      };
    }
  });
  await page.keyboard.press("ArrowRight");
  await painted(page);
  const calls = await page.evaluate(() => window.calls);
  assert.ok(calls.slice(calls.findIndex(Boolean)).every(Boolean));
  assert.ok(calls.includes("parked") && calls.includes("2"), String(calls.filter(Boolean)));
  assert.ok((await page.locator("#objects").boundingBox()).y < (await page.locator("#layers").boundingBox()).y);
});

test("a redraw makes no more calls late in ten minutes, and few more with both clearances", async () => {
  const objects = Array.from({ length: 10 }, (_, index) => car(`car ${index}`, [0, 30 + 8 * index, -6, 0]));
  const address = laneplan("run", scenario({ objects, requests: [{ stop_at: { x: 60, y: 0 } }], duration: 600 }));
  const page = await open(`${address}#t=20`);
  const calls = async (hash) => {
    await go(page, hash);
    await page.evaluate(() => {
      window.count = 0;
      window.originals ??= ["lineTo", "fillRect", "stroke", "fill"].map((name) => {
        const original = CanvasRenderingContext2D.prototype[name];
        CanvasRenderingContext2D.prototype[name] = function (...values) {
          window.count++;
          original.apply(this, values);
        };
        return original;
      });
    });
    await page.keyboard.press("ArrowRight");
    await painted(page);
    return page.evaluate(() => window.count);
  };
  const layers = "layers=map,objects,bounds,optimised,driven";
  const early = await calls(`t=30&${layers}`);
  assert.ok(early > 50 && (await calls(`t=590&${layers}`)) < 1.2 * early);
  assert.ok((await calls(`t=30&${layers},roadClearance,objectClearance`)) < 1.5 * early);
});
