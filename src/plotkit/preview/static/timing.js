// Plot times of sheets that are not the one on the desk. They wait until that one is done.

import { post, sheetFrom } from "./api.js";
import { currentText, on, shownSheet } from "./session.js";

const REST = 400;
const tasks = [];
let running = new AbortController();

// The task gets a function that times the recipe with these changes to the request.
export const whenAtRest = (task) => tasks.push(task);

export function timeAgain() {
  running.abort();
  running = new AbortController();
  if (document.body.dataset.state !== "plotted") return;
  const { signal } = running;
  const request = { text: currentText(), sheet: shownSheet() };
  const time = async (changes) => sheetFrom(await post("time", { ...request, ...changes }, signal));
  setTimeout(async () => {
    for (const task of tasks) {
      if (!signal.aborted) await task(time, signal).catch(() => {});
    }
  }, REST);
}

on("state", () => queueMicrotask(timeAgain));
