// @ts-check
// The plot that the server is running: its questions, and its progress on the sheet.

import { ask, post, sheetFrom } from "./api.js";
import { setUpMachine } from "./dialogs/machine.js";
import { button, element, roughly } from "./dom.js";
import { selection } from "./selection.js";
import { reported, settledText, shownSheet } from "./session.js";
import { showInstead } from "./sheet/playback.js";

/**
 * @typedef {{number: number, text: string, choices: string[]}} Question
 * @typedef {{number: number, isOver: boolean, isDrawing: boolean, trouble: string | null,
 *   question: Question | null, layer: number, point: number, share: number,
 *   secondsLeft: number}} Plot
 */

// In ms: how often a running plot is looked at.
const OFTEN = 400;

const panel = /** @type {HTMLElement} */ (document.getElementById("plotting"));
const words = element("p", { role: "status" });
const progress = element("progress", { max: 1, ariaLabel: "How much is plotted" });
const left = element("span", { className: "quiet" });
const actions = element("span");
const onSheet = element("input", { type: "checkbox", checked: true, onchange: () => refresh() });
panel.append(words, progress, left, element("label", {}, onSheet, "Show on the sheet"), actions);

/** The drawing of the plot with this number. @type {{number: number, sheet: any}} */
let drawing = { number: 0, sheet: null };
let [shown, timer, asked] = ["", 0, 0];

/** @param {string} action @param {object} body */
async function refresh(action = "state", body = {}) {
  clearTimeout(timer);
  const own = (asked += 1);
  try {
    /** @type {Plot | null} */
    const plot = await ask(`plotting/${action}`, body);
    if (plot && plot.number !== drawing.number) {
      drawing = { number: plot.number, sheet: await sheetFrom(await post("plotting/drawing")) };
    }
    if (own !== asked) return;
    show(plot);
    if (!plot || plot.isOver) return;
  } catch (error) {
    if (panel.hidden || own !== asked) return;
    words.textContent = /** @type {Error} */ (error).message;
  }
  timer = setTimeout(refresh, OFTEN);
}

/** @param {Plot | null} plot */
function show(plot) {
  panel.hidden = !plot;
  const counts = plot && onSheet.checked && drawing.sheet.layers.map(
    (/** @type {{pointCount: number}} */ { pointCount }, /** @type {number} */ index) => (
      index === plot.layer ? plot.point : Number(index < plot.layer) * pointCount),
  );
  // Until there is progress to show, the whole drawing shows what will be plotted.
  const whole = drawing.sheet?.layers.map((/** @type {{pointCount: number}} */ layer) => layer.pointCount);
  showInstead(plot && counts ? { sheet: drawing.sheet, counts: plot.layer || plot.point || plot.isDrawing ? counts : whole } : null);
  if (!plot) return;
  const ending = plot.trouble ? plot.trouble[0].toUpperCase() + plot.trouble.slice(1) : "The plot is finished.";
  const text = plot.isOver ? ending : plot.question?.text ?? (plot.isDrawing ? "Plotting." : "One moment…");
  if (words.textContent !== text) words.textContent = text;
  words.className = plot.trouble ? "trouble" : "";
  progress.value = plot.share;
  left.textContent = plot.isOver || !plot.secondsLeft ? "" : `${roughly(plot.secondsLeft)} left`;
  // The buttons are made anew only when they change, so that one is never lost under the pointer.
  const state = String([plot.number, plot.isOver, plot.isDrawing, plot.question?.number]);
  if (state !== shown) actions.replaceChildren(...listButtons(plot));
  shown = state;
}

/** @param {Plot} plot */
function listButtons({ isOver, isDrawing, question }) {
  if (isOver) return [button("Close", () => refresh("dismiss"))];
  const answers = question?.choices.map((label, choice) => button(label, (/** @type {MouseEvent} */ event) => {
    // The second half of a double click must not answer the next question.
    if (event.detail < 2) refresh("answer", { number: question.number, choice });
  }));
  const pause = isDrawing ? [button("Pause the plot", () => refresh("pause"))] : [];
  return [...answers ?? pause, button("Stop the plot", () => refresh("stop"))];
}

export const startPlot = reported(async () => {
  const draft = /** @type {any} */ (selection.draft);
  if (!draft) return;
  const text = await settledText();
  const { usual } = await ask("machines/list");
  if (!usual && !draft.recipe.plotter.model && !await setUpMachine()) return;
  await ask("plotting/start", { text, sheet: shownSheet() });
  onSheet.checked = true;
  await refresh();
});

// A plot may be running already, or may have been started in another tab.
refresh();
addEventListener("focus", () => refresh());
