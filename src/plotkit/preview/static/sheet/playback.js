// Which part of the sheet shows: all of it, or what has been generated or plotted so far.

import { byId, clock, counted, grouped } from "../dom.js";
import { exportFiles } from "../exporting.js";
import { on, reported } from "../session.js";
import { countUpTo } from "./ink.js";
import { show } from "./view.js";

const [button, order, scrubber, count, rest] = ["play", "order", "scrubber", "count", "rest"].map(byId);
const wholePaper = byId("whole-paper");
const SECONDS_TO_PLAY = 14;

let sheets = {};
let position = 1;
let frame = 0;

// The plotted layer that the pen is in, and for how long it has been.
let moment = null;

on("draft", (draft) => {
  sheets = { draft };
  pause();
  seek(1);
});

on("plotted", (plotted) => {
  sheets.plotted = plotted;
  seek(position);
});

// What a running plot has drawn, which takes the sheet's place: `sheet` and `counts`, or null.
let instead = null;

export function showInstead(progress) {
  if (String(progress?.counts) === String(instead?.counts) && progress?.sheet === instead?.sheet) return;
  instead = progress;
  document.body.classList.toggle("following", Boolean(instead));
  seek(1);
}

function seek(share) {
  [position, moment] = [share, null];
  scrubber.value = share * scrubber.max;
  if (instead) show(instead.sheet, instead.counts, false);
  else if (position === 1) showWhole();
  else if (order.value === "plotted" && sheets.plotted) showPlotted(sheets.plotted);
  else if (sheets.draft) showGenerated(sheets.draft);
  rest.disabled = !moment || sheets.plotted.tiles > 0;
}

// The finished sheet takes the draft's place. A gang's pieces cannot be edited, so it is optional.
function showWhole() {
  const { draft, plotted } = sheets;
  if (!draft) return;
  const { gang } = draft.recipe.output;
  const sheet = plotted && (!gang || wholePaper.checked) ? plotted : draft;
  wholePaper.parentNode.hidden = !gang;
  document.body.classList.toggle("ganged", Boolean(gang) && sheet === plotted);
  count.value = plotted ? counted(plotted.stats.strokes, "stroke") : "";
  show(sheet, sheet.layers.map((layer) => layer.pointCount), false);
}

function showGenerated(sheet) {
  const total = sheet.layers.reduce((sum, layer) => sum + layer.pointCount, 0);
  // Slowly at first, when each new dot still matters.
  const shown = Math.round(total * position ** 2.5);
  let left = shown;
  const counts = sheet.layers.map(({ pointCount }) => {
    left -= pointCount;
    return Math.max(0, Math.min(pointCount, left + pointCount));
  });
  const dots = sheet.layers.every((layer) => layer.pointCount === layer.strokeCount);
  count.value = `${grouped(shown)} of ${grouped(total)} ${dots ? "dots" : "points"}`;
  show(sheet, counts, false);
}

function showPlotted(sheet) {
  const elapsed = position * sheet.layers.reduce((sum, layer) => sum + layer.seconds, 0);
  let [left, strokes] = [elapsed, 0];
  const counts = sheet.layers.map((layer, index) => {
    const reached = countUpTo(layer.times, left);
    if (reached < layer.pointCount) moment ??= { layer: index, seconds: Math.max(left, 0) };
    left -= layer.seconds;
    strokes += countUpTo(layer.offsets, reached - 1);
    return reached;
  });
  count.value = `${counted(strokes, "stroke")} · ${clock(elapsed)}`;
  show(sheet, counts, true);
}

function pause() {
  cancelAnimationFrame(frame);
  frame = 0;
  button.textContent = "Play";
}

function play() {
  const start = performance.now() - (position % 1) * SECONDS_TO_PLAY * 1000;
  const step = () => {
    seek(Math.min(1, (performance.now() - start) / 1000 / SECONDS_TO_PLAY));
    if (position < 1) frame = requestAnimationFrame(step);
    else pause();
  };
  button.textContent = "Pause";
  step();
}

button.onclick = () => (frame ? pause() : play());
order.onchange = () => seek(position);
wholePaper.onchange = () => seek(position);
scrubber.oninput = () => {
  pause();
  seek(scrubber.value / scrubber.max);
};
rest.onclick = reported(() => {
  pause();
  return exportFiles(moment);
});
