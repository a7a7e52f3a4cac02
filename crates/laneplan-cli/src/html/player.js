// Time, and the text that says what the vehicle does and why.

/** A stop this many metres ahead, or less, is what holds a standing vehicle. */
const AT_STOP = 1;
/** Objects in the list. */
const LISTED = 30;

/** Each span of cycles in which one stop, other than the goal, holds the vehicle. */
const standstills = [];
cycles.forEach((cycle, index) => {
  const [stop, previous] = [stopOf(cycle), standstills.at(-1)];
  if (cycle.speed >= STANDING || !stop || stop.isGoal || stop.distance > AT_STOP) return;
  if (previous?.last === index - 1 && previous.text === stop.text) previous.last = index;
  else standstills.push({ first: index, last: index, text: stop.text });
});

const player = { position: 0, isPlaying: false, lastTick: 0 };

/** @param {number} index @returns {string} */
const timeOf = (index) => `${(index * head.step).toFixed(1)} s`;

/** @param {object} cycle @returns {string[]} A style, what the vehicle does, and why. */
function describe(cycle) {
  const stop = stopOf(cycle);
  const isHeld = stop && cycle.speed < STANDING && stop.distance <= AT_STOP;
  if (isHeld && stop.isGoal) return ["", "At the goal", ""];
  if (isHeld) return ["stopped", cycle.takeover ? "Stopped: the driver has to take over" : "Stopped", `for ${stop.text}`];
  if (stop && !stop.isGoal) return ["slowing", `Will stop in ${Math.max(0, stop.distance).toFixed(0)} m`, `for ${stop.text}`];
  return ["", table[cycle.change] === "under way" ? "Changing lane" : cycle.state === "shifting" ? "Passing" : "Driving", stop ? `${stop.distance.toFixed(0)} m to the goal` : ""];
}

/** @param {Array} reason Its cause, the metres to it, and its speed in km/h. @returns {HTMLElement} */
function reasonRow([cause, distance, speed]) {
  const row = element("li", table[cause]);
  row.append(element("span", `${speed === null ? "" : `${speed} km/h, `}${distance > 0 ? `in ${distance} m` : "now"}`));
  return row;
}

function render() {
  const index = Math.round(player.position);
  const cycle = cycles[index];
  [byId("status").className, byId("doing").textContent, byId("why").textContent] = describe(cycle);
  const facts = { Speed: `${(cycle.speed * 3.6).toFixed(1)} km/h`, Avoidance: cycle.state.replaceAll("_", " "), "Lane change": table[cycle.change], "Turn signal": cycle.hazard ? "hazard lights" : cycle.signal };
  byId("facts").replaceChildren(...Object.entries(facts).flatMap(([name, value]) => [element("dt", name), element("dd", value)]));
  byId("reasons").replaceChildren(...cycle.reasons.slice(0, LISTED).map(reasonRow));
  const objects = objectsOf(cycle).sort((a, b) => a.distance - b.distance);
  const rows = objects.slice(0, LISTED).map(({ name, kind, distance, verdict, hidden, envelope, decision }) => {
    const row = element("li", `${name} · ${kind}, ${distance.toFixed(0)} m · ${decision}`, envelope ? "target" : "");
    row.append(element("span", hidden && verdict !== "not detected" ? `${verdict} (held while not detected)` : verdict));
    return row;
  });
  if (objects.length === 0 || objects.length > LISTED) rows.push(element("li", objects.length ? `and ${objects.length - LISTED} more` : "None", "quiet"));
  byId("objects").replaceChildren(...rows);
  byId("scrub").value = index;
  byId("clock").textContent = `${timeOf(index)} of ${timeOf(cycles.length - 1)}`;
  byId("play").textContent = player.isPlaying ? "Pause" : "Play";
  drawScene(index);
  drawPlots(index);
  drawDiagram(index);
}

/** @param {number} position In cycles. */
function seek(position) {
  player.position = Math.max(0, Math.min(cycles.length - 1, position));
  render();
}

/** @param {number} now In milliseconds. */
function tick(now) {
  if (!player.isPlaying) return;
  const next = player.position + ((Math.max(0, now - player.lastTick) / 1000) * byId("rate").value) / head.step;
  Object.assign(player, { lastTick: now, isPlaying: next < cycles.length - 1 });
  seek(next);
  requestAnimationFrame(tick);
}

function togglePlaying() {
  Object.assign(player, { isPlaying: !player.isPlaying, lastTick: performance.now() });
  seek(player.isPlaying && player.position >= cycles.length - 1 ? 0 : player.position);
  requestAnimationFrame(tick);
}

document.title = `${head.title} · laneplan replay`;
byId("title").textContent = head.title;
byId("outcome").textContent = head.outcome;
byId("scrub").max = cycles.length - 1;
byId("scrub").addEventListener("input", (event) => seek(Number(event.target.value)));
byId("play").addEventListener("click", togglePlaying);
for (const { first, last, text } of standstills) {
  const button = byId("stops").appendChild(element("button", `${timeOf(first)} to ${timeOf(last)}: ${text}`));
  button.addEventListener("click", () => seek(first));
}
if (standstills.length === 0) byId("stops").append(element("span", "None on the way", "quiet"));
addEventListener("keydown", (event) => {
  if (event.target !== document.body) return;
  if (event.key === " ") togglePlaying();
  if (event.key === "ArrowLeft") seek(player.position - 1);
  if (event.key === "ArrowRight") seek(player.position + 1);
});
addEventListener("resize", render);
connectCamera(render);
connectPlots(seek);
// A drive that ends held by a stop opens there, since that is what one came to see.
seek(standstills.at(-1)?.last === cycles.length - 1 ? standstills.at(-1).first : 0);
