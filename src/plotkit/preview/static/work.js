// @ts-check
// The design that this tab works on, and keeping every change to it.
//
// Each change is written at once to the browser's storage, and soon afterwards to the server. The
// page's address names the record, so a reload finds it again. Others listen for "work", and for
// "leaving" before another design opens.
import { ask, design, start } from "./api.js";
import { currentText, emit, on, startOver, waitingEdits } from "./session.js";

/**
 * @typedef {object} Opening
 * @property {string} name The name of its recipe's file, which may not exist yet.
 * @property {string} text
 * @property {object[]} [edits] Those that had not reached the text.
 * @property {string | null} [opened] The file's text when it was opened or last saved.
 * @property {string} [origin] The text that plotkit started it with.
 * @property {number} [seed]
 * @property {string} [example] The example that it is, for as long as it is unchanged.
 * @property {string} [named_by] Whether its name follows its "subject", or is an "example"'s or the "user"'s.
 * @property {string} [key] For work that was kept: its record.
 * @property {number} [time]
 */

// In ms: how long changes are gathered, and how long a page that is reloading may hold its lock.
const [GATHERING, UNLOADING] = [100, 500];
const PREFIX = `plotkit ${start.folder} `;

export const work = {
  key: "",
  opened: /** @type {string | null} */ (null),
  origin: "",
  /** Ends when the last save or renaming has. */
  saving: Promise.resolve(),
  named_by: "user",
  example: /** @type {string | undefined} */ (undefined),
  replaces: /** @type {[string, number] | null} */ (null),
};
let [lastKept, lastTime, timer] = ["", 0, 0];
let keeping = Promise.resolve();
let releaseLock = () => {};

export const isSaved = () => !waitingEdits().length && currentText() === work.opened;
const isPlainExample = () => Boolean(work.example) && work.opened === null && !waitingEdits().length && currentText() === work.origin;

export function describeWork() {
  const { key, opened, origin, named_by } = work;
  return { key, name: design.name, seed: design.seed, text: currentText(), edits: waitingEdits(), opened, origin, named_by };
}

// Call this after any change to `work`.
export function noteChange() {
  if (!work.key) return;
  const state = { ...describeWork(), is_clean: isSaved() || isPlainExample(), replaces: work.replaces };
  if (JSON.stringify(state) === lastKept) return;
  [lastKept, lastTime] = [JSON.stringify(state), Math.max(Date.now() / 1000, lastTime + 0.001)];
  try {
    localStorage.setItem(PREFIX + work.key, JSON.stringify({ ...state, time: lastTime }));
  } catch {
    keepNow(); // The browser's storage is full, so only the server can keep it.
  }
  const place = isPlainExample() ? [["example", String(work.example)]] : [["design", design.name], ["work", work.key]];
  history.replaceState(null, "", `#${new URLSearchParams(place)}`);
  clearTimeout(timer);
  timer = setTimeout(keepNow, GATHERING);
  emit("work");
}

// Send the server whatever this browser still holds, also from tabs that were closed while it was away.
export const keepNow = () => (keeping = keeping.then(sendAll));

async function sendAll() {
  const own = PREFIX + work.key;
  try {
    for (const place of Object.keys(localStorage).filter((other) => other.startsWith(PREFIX) && other !== own)) {
      await send(localStorage.getItem(place)).catch(() => {});
    }
    if (!work.key) return;
    // This tab's goes last, so that a new sheet gets its pens and paper.
    const { name } = await send(JSON.stringify({ ...JSON.parse(lastKept), time: lastTime }));
    if (!name || own !== PREFIX + work.key || work.opened !== null || work.named_by === "user") return;
    design.name = (await ask("designs/rename", { name: design.name, key: work.key, to: name })).name;
    noteChange();
  } catch (error) {
    emit("error", error, { passing: true });
  }
}

/** @param {string | null} state */
async function send(state) {
  if (!state) return {};
  const record = JSON.parse(state);
  const reply = await ask("designs/keep", record);
  if (localStorage.getItem(PREFIX + record.key) === state) localStorage.removeItem(PREFIX + record.key);
  return reply;
}

/** Say whether no open tab is working on this record. @param {string} key */
async function isLeft(key) {
  if (key === work.key) return true;
  return navigator.locks.request(key, { signal: AbortSignal.timeout(UNLOADING) }, () => true).catch(() => false);
}

/** Leave the present design, whose work stays kept, for another. @param {Opening} opening */
export async function openWork({ name, text, edits = [], opened = null, origin = "", named_by = "user", seed, example, key, time = 0 }) {
  const replaces = key && await isLeft(key) ? [key, time] : null;
  await work.saving;
  await keepNow();
  releaseLock();
  Object.assign(work, { key: "", opened, origin, named_by, example, replaces });
  Object.assign(design, { name, seed: seed ?? Math.floor(Math.random() * 1e9) });
  emit("leaving");
  startOver(text, edits);
  work.key = crypto.randomUUID();
  const left = new Promise((resolve) => { releaseLock = () => resolve(null); });
  navigator.locks.request(work.key, () => left);
  noteChange();
}

/** @param {string} example */
export async function openExample(example) {
  await keepNow();
  const { name, text } = await ask(`example/${example}`);
  await openWork({ name, text, origin: text, named_by: "example", example });
}

/**
 * Open a design's unsaved work if there is such a record, or else its file. Say whether either was there.
 * @param {string} name
 * @param {string | null} key
 */
export async function openDesign(name, key = null) {
  await keepNow();
  const { work: kept, text } = await ask("designs/find", { name, key });
  if (kept || text !== null) await openWork(kept ?? { name, text, opened: text });
  return Boolean(kept) || text !== null;
}

// An edit reaches the text and leaves the waiting edits in one step, which ends with these.
on("text", () => queueMicrotask(noteChange));
on("state", () => queueMicrotask(noteChange));
addEventListener("pagehide", () => {
  // What is typed into a control counts once it is left, and it is being left now.
  document.querySelector("[data-typing]")?.dispatchEvent(new Event("change"));
  noteChange();
  const state = localStorage.getItem(PREFIX + work.key);
  if (state) navigator.sendBeacon(`api/designs/keep?folder=${start.folder}`, state);
});
