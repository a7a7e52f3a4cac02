// What the page says of a drive.

import assert from "node:assert/strict";
import { join } from "node:path";
import { test } from "node:test";
import { car, FIXTURES, go, laneplan, open, scenario, street, text, twoLanes, write } from "./harness.js";

const OTHER_LANE = { x: 450, y: 3.5, yaw: 0 };

function events(page, pattern) {
  return page.locator("#events button").filter({ hasText: pattern });
}

test("it opens at a collision, with the true gap, and keeps a name as text", async () => {
  const name = "<img src=x> & </script>";
  const page = await open(laneplan("run", scenario({ objects: [{ ...car(name, [0, 60, 0, 0]), hidden: [[0, 99]] }] })));
  assert.equal(await text(page, "#doing"), `Collision with ${name}`);
  assert.equal(await page.getAttribute("#status", "class"), "alarm");
  assert.match(await text(page, "#outcome"), /^collision with/);
  assert.match(await text(page, "#chosen"), /0 m: contact[^]*not detected/);
  assert.equal(await page.locator("img").count(), 0);
  await go(page, "t=0");
  // From the bumper at 13.79 m to the car's tail at 57.75 m.
  assert.match(await text(page, "#objects"), /gap 44\.0 m/);
});

test("a change that is given up names the car, and the lane's end is not the goal", async () => {
  const rival = { ...car("rival", [0, -25, 3.5, 0], [3.6, 11, 3.5, 0], [30, 600, 3.5, 0]), prediction: "none" };
  const wall = { ...car("wall", [0, 160, 3.5, 0]), length: 60, class: "unknown", from: 13 };
  const page = await open(laneplan("run", scenario({ map: twoLanes(170), goal: OTHER_LANE, objects: [rival], duration: 8 })));
  await events(page, /Gives up a change of lane \(rival: gap/).click();
  assert.match(await text(page, "#why"), /Gives up a change of lane \(rival/);
  assert.match(await text(page, "#trials"), /Lane change: go on with a change of lane\s+Rejected: rival: gap .*m, needs .*m[^]*Chosen/);
  assert.equal(await text(page, "#chosen-name"), "rival");

  const stuck = await open(laneplan("run", scenario({ map: twoLanes(170), goal: OTHER_LANE, objects: [{ ...wall, from: 0, length: 300 }], duration: 50 })));
  assert.equal(await text(stuck, "#doing"), "Stopped");
  assert.match(await text(stuck, "#why"), /For a gap to change lanes in[^]*Tried a change of lane: [^]*It waits for/);
});

test("a vehicle that is blocked has one stop, and says what would free it", async () => {
  const page = await open(laneplan("run", street([87.15, 5.42, 0], { params: { avoidance: { approval: "manual" } }, duration: 60 })));
  assert.equal(await events(page, /Stands for|Plans to stop/).count(), 1);
  assert.match(await text(page, "#why"), /Tried a pass: .*awaits approval[^]*for an operator's approval, or for parked to be out of the way/);
});

test("the town's stops name the light and the person", async () => {
  const page = await open(laneplan("run", join(FIXTURES, "town.yaml")));
  assert.equal(await events(page, /a traffic light \(regulatory element 1012\)/).count(), 1);
  assert.equal(await events(page, /Begins a pass/).count(), 1);
  await events(page, /someone at a crosswalk \(pedestrian\)/).click();
  await go(page, "t=20&object=pedestrian");
  assert.match(await text(page, "#chosen"), /Predicted, 100 %\s+\+1 s: 1\.2 m on; really 0\.0 m from there/);
});

test("the goal is the one in force, or a CommonRoad file's own", async () => {
  const page = await open(laneplan("run", scenario({ new_goals: [{ at: 5, ...OTHER_LANE }] })) + "#t=0");
  assert.match(await text(page, "#facts"), /x 300\.0, y 0\.0/);
  await go(page, "t=6");
  assert.match(await text(page, "#facts"), /x 450\.0, y 3\.5/);

  const solved = await open(laneplan("run", join(FIXTURES, "lane-change.xml")) + "#t=999");
  assert.equal(await text(solved, "#doing"), "At the goal");
  assert.match(await text(solved, "#facts"), /Goal\s+from \d+\.\d to \d+\.\d s/);
  assert.doesNotMatch(await text(solved, "#reasons"), /the goal/);
  assert.match(await text(solved, "#legend"), /Added road/);
});

test("ghosts and noise are shown as the planner saw them", async () => {
  const page = await open(laneplan("run", scenario({ flaws: { ghost_rate: 10 }, objects: [{ ...car("lead", [0, 60, 0, 0], [30, 360, 0, 0]), noise: 0.3 }] })) + "#t=2&object=lead");
  assert.match(await text(page, "#objects"), /a ghost · unknown\s+.*detected, but not (confirmed|there)/);
  assert.match(await text(page, "#chosen"), /Detected as\s+car, 4\.5 × 1\.8 m, 36\.0 km\/h, 0\.(?!00)\d\d m off/);
});

test("the offset does not jump at a change of lane", async () => {
  const page = await open(laneplan("run", scenario({ goal: OTHER_LANE })) + "#t=0");
  const offsets = [];
  for (let time = 0; time <= 14; time += 0.5) {
    await go(page, `t=${time + 0.01}`);
    offsets.push(parseFloat(await text(page, "figure:last-child b")));
  }
  assert.ok(offsets.every((offset, index) => Math.abs(offset - (offsets[index - 1] ?? 0)) < 0.7), String(offsets));
  assert.ok(Math.abs(offsets.at(-1) - 3.5) < 0.1, String(offsets));
});

test("a replay with other parameters opens where the plans part", async () => {
  const recording = write("lpr", "");
  laneplan("run", scenario({ objects: [{ ...car("late", [0, 120, -0.9, 0]), from: 2 }] }), "--record", recording);
  const page = await open(laneplan("replay", recording, "--params", write("yaml", "avoidance: {approval: manual}")));
  assert.match(await text(page, "#clock"), /^2\.\d s/);
  assert.match(await text(page, "#events"), /The plans part from the recorded ones/);
  assert.match(await text(page, "#remark"), /the plans part at cycle 2\d,.*still moves as recorded/);
});

test("waiting for a stream of traffic is one stop, and nobody in it is ignored", async () => {
  const objects = Array.from({ length: 40 }, (_, index) => car(`car-${index}`, [0, 60 - 14 * index, 3.5, 0], [60, 660 - 14 * index, 3.5, 0]));
  const page = await open(laneplan("run", scenario({ map: twoLanes(90), goal: OTHER_LANE, objects, duration: 40 })));
  assert.equal(await events(page, /Stands for/).count(), 1);
  assert.doesNotMatch(await text(page, "#events"), /a bend/);
  assert.match(await text(page, "#chosen"), /Decision\s+(stop|yield)/);
});

test("being off the road lasts while it is so", async () => {
  const page = await open(laneplan("run", scenario({ safety_driver: [{ from: 1, until: 9, left: -1.6 }], duration: 8 })));
  assert.match(await text(page, "#events"), /Off the road\s+[\d.]+ s; its cause lasts from [\d.]+ s to 8\.0 s/);
});

test("a shunt shows its gear", async () => {
  const page = await open(laneplan("run", join(FIXTURES, "kerb.yaml")));
  await events(page, /Begins shunting/).nth(1).click();
  assert.match(await text(page, "#facts"), /Gear\s+reverse[^]*hazard lights/);
});
