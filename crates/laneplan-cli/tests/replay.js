// Uses the page as a person would, and lists what did not work on the body.
const picture = () => byId("scene").toDataURL();
const changesPicture = (action) => {
  const before = picture();
  action();
  return picture() !== before;
};
const pointer = (type, clientX) => byId("scene").dispatchEvent(new PointerEvent(type, { pointerId: 1, clientX }));
const checks = {
  "opens at the stop": () => byId("doing").textContent === "Stopped",
  "says why": () => byId("why").textContent.includes("<img src=x>: no room beside it"),
  "keeps text as text": () => document.images.length === 0 && byId("objects").textContent.includes("<img src=x>"),
  scrubs: () => {
    byId("scrub").value = 30;
    byId("scrub").dispatchEvent(new Event("input"));
    return byId("clock").textContent.startsWith("3.0 s") && byId("doing").textContent.startsWith("Will stop");
  },
  plays: () => {
    byId("play").click();
    tick(player.lastTick + 1000);
    byId("play").click();
    return byId("clock").textContent.startsWith("4.0 s");
  },
  "hides each layer": () => [...byId("layers").querySelectorAll("input:checked:not([name=shifts])")].every((box) => changesPicture(() => box.click())),
  "shades the clearances": () => ["roadClearance", "objectClearance"].every((name) => changesPicture(() => document.getElementsByName(name)[0].click())),
  "has a layer for each step of a shift": () => {
    table[cycles[40].making] = MAKING.map((_, step) => [[0, 100 * step, 6000, 0]]);
    return MAKING.every((name) => changesPicture(() => document.getElementsByName(name)[0].click()));
  },
  "says how a lane change stands": () => byId("facts").textContent.includes("none is due"),
  zooms: () => changesPicture(() => byId("scene").dispatchEvent(new WheelEvent("wheel", { deltaY: -200 }))),
  pans: () => changesPicture(() => ["pointerdown", "pointermove"].forEach((type, i) => pointer(type, 80 * i))),
  "shows the whole drive": () => changesPicture(() => byId("whole").click()),
  "jumps to a stop": () => changesPicture(() => byId("stops").firstChild.click()) && byId("doing").textContent === "Stopped",
  "has five plots": () => byId("plots").children.length === 5,
  "shows each decision": () => byId("objects").textContent.includes("· stop"),
  "redraws the diagram": () => {
    const before = byId("diagram").toDataURL();
    seek(10);
    return byId("diagram").toDataURL() !== before;
  },
};
document.body.dataset.failed = Object.keys(checks).filter((name) => !checks[name]()).join(", ");
