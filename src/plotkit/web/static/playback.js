// Which part of the sheet shows: all of it, or what has been generated or plotted so far.

import { byId, clock, grouped } from "./dom.js";
import { countUpTo } from "./ink.js";
import { show } from "./view.js";

const [button, order, scrubber, count] = ["play", "order", "scrubber", "count"].map(byId);
const SECONDS_TO_PLAY = 14;

let sheets = {};
let position = 1;
let frame = 0;

export function setDraft(draft) {
  sheets = { draft };
  pause();
  seek(1);
}

export function setPlotted(plotted) {
  sheets.plotted = plotted;
  seek(position);
}

function seek(share) {
  position = share;
  scrubber.value = share * scrubber.max;
  if (order.value === "plotted" && sheets.plotted) showPlotted(sheets.plotted);
  else if (sheets.draft) showGenerated(sheets.draft);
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
  // At rest, the finished sheet takes the draft's place: fused, and with registration marks.
  const finished = position === 1 && sheets.plotted;
  if (finished) show(finished, finished.layers.map((layer) => layer.pointCount), false);
  else show(sheet, counts, false);
}

function showPlotted(sheet) {
  let left = position < 1 ? position * sheet.stats.seconds : Infinity;
  let strokes = 0;
  const counts = sheet.layers.map((layer, index) => {
    const reached = countUpTo(layer.times, left);
    left -= sheet.stats.layers[index].seconds;
    strokes += countUpTo(layer.offsets, reached - 1);
    return reached;
  });
  count.value = `${grouped(strokes)} strokes · ${clock(position * sheet.stats.seconds)}`;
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
scrubber.oninput = () => {
  pause();
  seek(scrubber.value / scrubber.max);
};
