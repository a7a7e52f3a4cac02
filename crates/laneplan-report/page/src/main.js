// Puts the page together.

import { connectAddress } from "./address.js";
import { connectCamera, mapCanvas } from "./camera.js";
import { head } from "./data.js";
import { drawDiagram } from "./diagram.js";
import { byId } from "./dom.js";
import { showObjects } from "./inspector.js";
import { connectKeys } from "./keys.js";
import { connectLayers } from "./layers.js";
import { showPanel } from "./panel.js";
import { connectPlayer } from "./player.js";
import { connectPlots } from "./plots.js";
import { drawScene } from "./scene.js";
import { addView, choose, redraw } from "./state.js";
import { connectTimeline } from "./timeline.js";

document.title = `${head.title} · laneplan replay`;
byId("title").textContent = head.title;
byId("outcome").textContent = head.outcome;
byId("remark").textContent = head.remark;
byId("unchoose").addEventListener("click", () => choose(null));
for (const view of [drawScene, drawDiagram, showPanel, showObjects]) addView(view);
connectAddress();
connectLayers();
connectCamera();
connectPlayer();
connectTimeline();
connectPlots();
connectKeys();
new ResizeObserver(redraw).observe(mapCanvas);
