// @ts-check
// Whatever would stop an export. Every sheet of an edition is checked, once the design is at rest.
//
// Others listen for "checked".

import { ask } from "./api.js";
import { element } from "./dom.js";
import { showMessage } from "./messages.js";
import { currentText, emit, on, shownSheet } from "./session.js";

/**
 * @typedef {object} Fault
 * @property {{text: string}} message
 * @property {number} [sheet] The place of an edition's sheet, from 0.
 */

// In ms.
const REST = 700;

export const checks = {
  isRunning: false,
  ofEdition: /** @type {Fault[]} */ ([]),
  hasMore: false,
  ofSheet: /** @type {Fault[]} */ ([]),
};
let checked = { text: "", sheet: 0 };
let [running, timer] = [new AbortController(), 0];

export const listFaults = () => (checks.ofEdition.length ? checks.ofEdition : checks.ofSheet);

/** @param {Fault[]} faults */
export function drawFaults(faults) {
  const items = faults.map(({ sheet, message }) => [sheet === undefined ? "" : `Sheet ${sheet + 1}. `, ...showMessage(message)]);
  if (checks.hasMore) items.push(["More sheets are at fault."]);
  return items.map((content) => element("li", { className: "trouble" }, ...content));
}

/** @param {AbortSignal} signal */
async function checkEdition(signal) {
  const { faults, more } = await ask("check", { text: checked.text }, signal).catch(() => ({ faults: [], more: false }));
  if (signal.aborted) return;
  Object.assign(checks, { isRunning: false, ofEdition: faults, hasMore: more });
  emit("checked");
}

on("draft", (/** @type {{recipe: {sweep: object | null}}} */ { recipe }) => {
  // The same text is also drawn again when a file that it uses has changed.
  const isOnlyStep = checked.text === currentText() && checked.sheet !== shownSheet();
  checked = { text: currentText(), sheet: shownSheet() };
  checks.ofSheet = [];
  if (!isOnlyStep) {
    running.abort();
    clearTimeout(timer);
    running = new AbortController();
    Object.assign(checks, { isRunning: Boolean(recipe.sweep), ofEdition: [], hasMore: false });
    if (checks.isRunning) timer = setTimeout(checkEdition, REST, running.signal);
  }
  emit("checked");
});

on("plotted", (/** @type {{refusals: {text: string}[]}} */ { refusals }) => {
  checks.ofSheet = refusals.map((message) => ({ message }));
  emit("checked");
});
