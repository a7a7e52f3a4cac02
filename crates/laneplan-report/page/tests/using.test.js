// The keys, the address, small windows and touch.

import assert from "node:assert/strict";
import { join } from "node:path";
import { test } from "node:test";
import { pathToFileURL } from "node:url";
import { FIXTURES, laneplan, open, painted, text, write } from "./harness.js";

const TOWN = laneplan("run", join(FIXTURES, "town.yaml"));

async function seconds(page) {
  return parseFloat(await text(page, "#clock"));
}

async function address(page) {
  await page.waitForTimeout(600);
  return new URLSearchParams(new URL(page.url()).hash.slice(1));
}

test("Space and the arrows work after a click on any control", async () => {
  const page = await open(`${TOWN}#t=5`);
  for (const control of ["#zoom-in", "#follow", "#scrub", "[name=bounds]", "#events button >> nth=0", "#rate"]) {
    await (control === "#rate" ? page.focus(control) : page.click(control));
    const before = await seconds(page);
    await page.keyboard.press("ArrowRight");
    assert.equal(await seconds(page), Math.round(10 * before + 1) / 10, control);
    await page.keyboard.press("Space");
    assert.equal(await text(page, "#play"), "Pause", control);
    await page.waitForFunction((time) => parseFloat(document.getElementById("clock").textContent) > time, before + 0.15);
    await page.keyboard.press("Space");
    assert.equal(await text(page, "#play"), "Play", control);
  }
  assert.equal(await page.isChecked("[name=bounds]"), false);
});

test("keys pan and step through the events, and are listed", async () => {
  const page = await open(`${TOWN}#t=0&zoom=10&at=50,0`);
  await page.keyboard.press("d");
  await page.keyboard.press("w");
  assert.equal((await address(page)).get("at"), "56.00,6.00");
  await page.keyboard.press("n");
  const first = await seconds(page);
  await page.keyboard.press("n");
  assert.ok(first > 0 && (await seconds(page)) > first);
  await page.keyboard.press("p");
  assert.equal(await seconds(page), first);
  assert.match(await text(page, "#keys"), /Space[^]*W, A, S, D\s+Pan/);
});

test("the address holds the moment, also when one leaves at once and goes back", async () => {
  const page = await open(TOWN);
  await page.locator("#scrub").fill("400");
  await page.uncheck("[name=map]");
  await page.click("#whole");
  await page.click("#objects button:has-text('parked car')");
  const shown = async (other) => [await text(other, "#clock"), await other.inputValue("#scrub"), await other.isChecked("[name=map]"), await text(other, "#chosen-name"), await text(other, "#scale-bar"), await other.getAttribute("#follow", "aria-pressed")];
  const before = await shown(page);
  await page.goto(pathToFileURL(write("html", "elsewhere")).href);
  await page.goBack();
  assert.deepEqual(await shown(page), before);
  assert.deepEqual(await shown(await open(page.url())), before);
  assert.equal(await seconds(await open(`${TOWN}#t=x&zoom=-1&at=,&object=%`)) > 0, true);
});

test("controls and values are whole in every window, and Space does not scroll", async () => {
  const page = await open(`${TOWN}#t=30&object=parked%20car`);
  for (const [width, height] of [[320, 568], [480, 800], [768, 1024], [844, 390], [930, 700], [1024, 768], [1400, 850]]) {
    await page.setViewportSize({ width, height });
    await painted(page);
    assert.ok((await page.locator("#scrub").boundingBox()).width >= 280, `${width}`);
    assert.ok((await page.locator("#scene").boundingBox()).height >= 190, `${width}`);
    const cut = await page.evaluate(() => [...document.querySelectorAll("button, select, output, figcaption, dd, label, h1, p, #why")]
      .filter((part) => part.getBoundingClientRect().right > innerWidth || part.scrollWidth > part.clientWidth + 1)
      .map((part) => part.textContent));
    assert.deepEqual(cut, [], `${width}`);
    await page.keyboard.press("Space");
    await page.keyboard.press("Space");
    await painted(page);
    assert.deepEqual(await page.evaluate(() => [scrollY, document.documentElement.scrollWidth]), [0, width]);
  }
});

test("a swipe on a plot leaves the time alone, a tap sets it, and two fingers zoom", async () => {
  const page = await open(`${TOWN}#t=5&zoom=10`, { viewport: { width: 360, height: 640 }, hasTouch: true, isMobile: true });
  const session = await page.context().newCDPSession(page);
  const gesture = async (...steps) => {
    for (const [index, fingers] of steps.entries()) {
      await session.send("Input.dispatchTouchEvent", { type: index ? "touchMove" : "touchStart", touchPoints: fingers.map(([x, y], id) => ({ x, y, id })) });
      await painted(page);
    }
    await session.send("Input.dispatchTouchEvent", { type: "touchEnd", touchPoints: [] });
  };
  await gesture([[150, 200], [210, 200]], [[135, 200], [225, 200]], [[120, 200], [240, 200]]);
  assert.ok(Math.abs((await address(page)).get("zoom") - 20) < 1);

  const plot = page.locator("figure canvas").first();
  await plot.scrollIntoViewIfNeeded();
  const { x, y, width } = await plot.boundingBox();
  await gesture(...[0, 20, 40, 60].map((down) => [[x + width - 20, y + 20 + down]]));
  await page.waitForTimeout(600);
  assert.equal(await seconds(page), 5);
  await plot.tap();
  assert.ok((await seconds(page)) > 10);
});
