// The recipe's text is the only state: controls edit it, and everything else is drawn from it.
//
// Others listen for these: "text", "state", "draft", "plotted", "error", "notice", and
// "replaced" when the whole text is, as by undo.

import { post, sheetFrom } from "./api.js";
import { History } from "./history.js";

// In ms: a draft that has taken this long gives way to the next change, and a plot waits this long.
const PATIENCE = 1200;
const SETTLING = 250;

export const history = new History();
const listeners = {};
let text = "";
// Changes that no draft has come back with yet: each has edits, a gesture and a time.
let changes = [];
let sheetShown = 0;
let stale = false;
let drafting = null;
let request = Object.assign(new AbortController(), { began: 0 });
let impatience = 0;

export const on = (name, listener) => (listeners[name] ??= []).push(listener);
export const emit = (name, ...details) => listeners[name]?.forEach((listener) => listener(...details));
export const currentText = () => text;
export const shownSheet = () => sheetShown;
export const waitingEdits = () => changes.flatMap((change) => change.edits);
export const isChanging = () => changes.length > 0;

// The text, once every change has reached it.
export async function settledText() {
  while (drafting) await drafting;
  return text;
}

export const reported = (action) => async (...args) => {
  try {
    await action(...args);
  } catch (error) {
    if (error.name !== "AbortError") emit("error", error, { passing: true });
  }
};

// A control knows a layer by its place in the last draft, which a change on its way may have altered.
function sinceRearranged(wanted) {
  if (wanted.path[0] !== "layers") return [wanted];
  let index = wanted.path[1];
  for (const { path, to } of changes.flatMap((change) => change.edits)) {
    if (path[0] !== "layers" || path.length > 2) continue;
    const from = path[1];
    if (to === undefined && index === from) return [];
    if (to === undefined) index -= index > from ? 1 : 0;
    else index = { [from]: to, [to]: from }[index] ?? index;
  }
  // A move is by one step from where the layer was seen, so it waits for the list to be true.
  if (wanted.to !== undefined && index !== wanted.path[1]) return [];
  return [{ ...wanted, path: wanted.path.with(1, index) }];
}

/** @param {object[]} wanted @param {string | object | null} gesture With null, it is a step of its own to undo. */
export function edit(wanted, gesture = String(wanted.map(({ path }) => path))) {
  const edits = wanted.flatMap(sinceRearranged);
  if (!edits.length) return;
  const isStep = !gesture || edits.some(({ path, rename }) => typeof path.at(-1) === "number" || rename);
  const last = changes.at(-1);
  if (!isStep && last?.gesture === gesture && !last.sent) changes.pop();
  changes.push({ edits, gesture: isStep ? null : gesture, time: performance.now() });
  redraw();
}

export function replaceText(latest, gesture = null) {
  if (latest !== text) history.remember(text, gesture);
  openText(latest);
}

// Which sheet of an edition to show, from 0.
export function showSheet(place) {
  sheetShown = place;
  redraw();
}

// With no step to undo.
function openText(latest) {
  [text, changes] = [latest, []];
  emit("replaced");
  emit("text", text);
  redraw();
}

// Another design, with the edits that had not reached its text when it was left.
export function startOver(latest, edits) {
  history.clear();
  sheetShown = 0;
  openText(latest);
  edit(edits, null);
}

export const undo = () => openText(changes.length ? text : history.undo(text));
export const redo = () => openText(history.redo(text));

// A change that has not been drawn yet is dropped. The text itself stays.
export function cancel() {
  const hadChanges = changes.length > 0;
  [changes, stale] = [[], false];
  request.abort();
  if (hadChanges) redraw();
  else emit("state", "stopped");
}

// One draft is under way at a time. Changes made meanwhile go together into the next.
export function redraw() {
  stale = true;
  emit("state", "drawing");
  const overtaken = request;
  clearTimeout(impatience);
  if (drafting) impatience = setTimeout(() => overtaken.abort(), overtaken.began + PATIENCE - performance.now());
  else overtaken.abort();
  drafting ??= drawDrafts().finally(() => { drafting = null; });
}

async function drawDrafts() {
  let state = "stopped";
  while (stale) {
    stale = false;
    try {
      state = await drawDraft();
    } catch (error) {
      state = error.name === "AbortError" ? "stopped" : "error";
      if (state === "error") emit("error", error, { passing: true });
    }
  }
  clearTimeout(impatience);
  emit("state", state);
  if (state === "draft") plot();
}

async function drawDraft() {
  const [before, sent] = [text, changes.map((change) => Object.assign(change, { sent: true }))];
  const body = { text, sheet: sheetShown, edits: sent.flatMap((change) => change.edits), mend: true };
  const sheet = await sheetFrom(await post("draft", body, newRequest()));
  if (text !== before || sent.some((change) => !changes.includes(change))) return "stopped";
  changes = changes.slice(sent.length);
  if (sheet.refusal) {
    // A fix is made along with the change that it allows.
    const fixes = sheet.fixes.map((fix) => ({ ...fix, edits: [...body.edits, ...fix.edits] }));
    emit("error", { text: `Left as it was. ${sheet.refusal}`, key: sheet.key, fixes }, { passing: true });
    stale = true;
    return "stopped";
  }
  if (sheet.text !== text) {
    history.remember(text, sent[0].gesture, sent[0].time);
    emit("text", (text = sheet.text));
  }
  if (sheet.error) {
    const where = sheet.line ? `Line ${sheet.line}: ` : "";
    emit("error", { text: where + sheet.error, key: sheet.key, fixes: sheet.fixes }, { line: sheet.line });
    return "error";
  }
  if (!sheet.recipe.sweep) sheetShown = 0;
  emit("draft", sheet, sent.length > 0);
  if (sheet.cleared.length) emit("notice", `That also cleared: ${sheet.cleared.join(", ")}.`);
  return "draft";
}

async function plot() {
  const signal = newRequest();
  try {
    await new Promise((resolve) => { setTimeout(resolve, SETTLING); });
    const plotted = await sheetFrom(await post("plot", { text, sheet: sheetShown }, signal));
    signal.throwIfAborted();
    emit("plotted", plotted);
    emit("state", "plotted");
  } catch (error) {
    if (signal.aborted) return;
    emit("error", error, { passing: true });
    emit("state", "error");
  }
}

function newRequest() {
  request = Object.assign(new AbortController(), { began: performance.now() });
  return request.signal;
}
