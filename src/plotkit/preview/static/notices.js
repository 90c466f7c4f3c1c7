// Errors, warnings and long waits. They show below the sheet, and also beside what caused them.

import { byId, element } from "./dom.js";
import { showMessage, textOf } from "./messages.js";
import { cancel, emit, on, redraw } from "./session.js";

const [error, notice, busy, warnings] = ["error", "notice", "busy", "warnings"].map(byId);
const [busyWords, busyButton] = busy.children;
const [LONG_WAIT, ASKING] = [700, 500];
const TIME_TO_READ = 9000;
const WAITS = { drawing: "Drawing…", draft: "Finding the route…" };

let echo = null;
// Such an error is about something that was tried and left no trace, so it outlasts a redraw.
let isPassing = false;
const timers = {};

function later(name, delay, action) {
  clearTimeout(timers[name]);
  timers[name] = setTimeout(action, delay);
}

function clearError() {
  error.hidden = true;
  echo?.remove();
}

on("error", (message, { passing = false } = {}) => {
  clearError();
  isPassing = passing;
  error.replaceChildren(...showMessage(message));
  error.hidden = false;
  const dialog = document.querySelector("dialog[open] > .title");
  const near = dialog ?? document.activeElement.closest(".row, .pen, #editor");
  echo = element("p", { className: "trouble", role: dialog ? "alert" : null }, ...showMessage(message));
  near?.after(echo);
  later("error", TIME_TO_READ, () => isPassing && document.body.dataset.state !== "error" && clearError());
});

on("draft", (_, wasEdited) => (!isPassing || wasEdited) && clearError());
on("text", () => isPassing && clearError());

on("notice", (message) => {
  notice.replaceChildren(...showMessage(message));
  notice.hidden = false;
  later("notice", TIME_TO_READ, () => { notice.hidden = true; });
});

function warn(sheet) {
  const shown = [...warnings.children].map((item) => item.message);
  const news = [...sheet.warnings, ...sheet.advice ?? []].filter((message) => !shown.includes(textOf(message)));
  warnings.append(...news.map((message) => element("li", { message: textOf(message) }, ...showMessage(message))));
}

on("plotted", warn);
on("draft", (draft) => {
  warnings.replaceChildren();
  warn(draft);
});

function showBusy(words, label, onclick) {
  [busyWords.textContent, busyButton.textContent, busyButton.onclick] = [words, label, onclick];
  busy.hidden = false;
}

on("state", (state) => {
  if (state === document.body.dataset.state) return;
  document.body.dataset.state = state;
  clearTimeout(timers.busy);
  emit("waiting", null);
  busy.hidden = true;
  if (state === "stopped") showBusy("Stopped.", "Go on", redraw);
  if (state in WAITS) later("busy", LONG_WAIT, () => showWait(state));
});

const askForWaits = () => fetch("api/waiting").then((reply) => reply.json()).catch(() => ({}));

// The server may be busy with more than drawing, as when it meets a new photo. Others listen for "waiting".
async function showWait(state) {
  const timer = timers.busy;
  if (busy.hidden) showBusy(WAITS[state], "Cancel", cancel);
  const { looking: words } = await askForWaits();
  if (timer !== timers.busy || state !== document.body.dataset.state) return;
  if (busyWords.textContent !== (words ?? WAITS[state])) busyWords.textContent = words ?? WAITS[state];
  emit("waiting", words);
  later("busy", ASKING, () => showWait(state));
}

async function showCompiling() {
  const { compiling } = await askForWaits();
  Object.assign(byId("compiling"), { textContent: compiling, hidden: !compiling });
  if (compiling) later("compiling", 1000, showCompiling);
}
showCompiling();
