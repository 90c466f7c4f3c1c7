// The recipe's text is the only state: controls edit it, and everything else is drawn from it.

import { post, sheetFrom } from "./api.js";
import { chooseLayer, chosenLayer, setUpControls, showControls } from "./controls.js";
import { byId, element } from "./dom.js";
import { setDraft, setPlotted } from "./playback.js";
import { showError, showReport } from "./report.js";

const start = await (await fetch("api/start")).json();
const text = byId("text");
const history = [];
let onDisk = start.saved ? start.text : null;
let edits = [];
let stale = false;
let drafting = null;
let plotting = new AbortController();
let lastChange = 0;

const setState = (state) => { document.body.dataset.state = state; };
const reported = (action) => (...args) => action(...args).catch((error) => {
  if (error.name === "AbortError") return;
  showError(error.message);
  setState("error");
});

// One draft is under way at a time. Changes made meanwhile go together into the next.
function redraw() {
  stale = true;
  plotting.abort();
  setState("drawing");
  drafting ??= reported(drawDrafts)().finally(() => { drafting = null; });
}

async function drawDrafts() {
  let sheet;
  while (stale) {
    const request = { text: text.value, edits };
    [stale, edits] = [false, []];
    sheet = await sheetFrom(await post("draft", request));
    if (text.value !== request.text) continue;
    if (sheet.text !== text.value) text.value = sheet.text;
    showFile();
    showError(sheet.error, sheet.line);
    if (sheet.error) continue;
    setDraft(sheet);
    showReport(sheet);
    if (!stale) showControls(sheet.recipe);
  }
  setState(sheet.error ? "error" : "draft");
  if (sheet.error) return;
  const { signal } = (plotting = new AbortController());
  setTimeout(reported(async () => {
    const plotted = await sheetFrom(await post("plot", { text: sheet.text }, signal));
    signal.throwIfAborted();
    setPlotted(plotted);
    showReport(plotted);
    setState("plotted");
  }), 250);
}

// A run of quick changes, such as a drag, is one step to undo.
function remember(always = false) {
  if (always || performance.now() - lastChange > 700) history.push(text.value);
  lastChange = always ? 0 : performance.now();
  byId("undo").disabled = !history.length;
}

function replaceText(latest) {
  [text.value, edits] = [latest, []];
  redraw();
}

function showFile() {
  const saved = text.value === onDisk;
  byId("file").textContent = saved ? start.name : `${start.name} · not saved`;
  document.title = `${saved ? "" : "• "}${start.name} · plotkit`;
}

setUpControls(start, (edit) => {
  remember();
  const replaces = edit.value !== undefined && edit.path.length > 2 && String(edits.at(-1)?.path) === String(edit.path);
  edits.splice(edits.length - replaces, 1, edit);
  redraw();
});
text.addEventListener("beforeinput", () => remember());
text.oninput = redraw;
byId("undo").onclick = () => {
  replaceText(history.pop());
  lastChange = 0;
  byId("undo").disabled = !history.length;
};

const save = reported(async () => {
  await drafting;
  const saving = text.value;
  await post("save", { text: saving });
  onDisk = saving;
  showFile();
});
byId("save").onclick = save;
addEventListener("keydown", (event) => {
  if (!(event.ctrlKey || event.metaKey) || event.key !== "s") return;
  event.preventDefault();
  save();
});
addEventListener("beforeunload", (event) => history.length && text.value !== onDisk && event.preventDefault());

// The file wins over unsaved changes, which Undo brings back.
new EventSource("api/changes").onmessage = (event) => {
  const { text: file, first } = JSON.parse(event.data);
  if (first && file === onDisk) return;
  if (file !== null && file !== onDisk && file !== text.value) {
    remember(true);
    [text.value, edits] = [file, []];
  }
  onDisk = file;
  redraw();
};

for (const button of document.querySelectorAll("[data-download]")) {
  button.onclick = reported(async () => {
    await drafting;
    const format = button.dataset.download;
    const content = format === "yaml"
      ? new Blob([text.value])
      : await (await post(`download/${format}`, { text: text.value })).blob();
    const href = URL.createObjectURL(content);
    element("a", { href, download: `${start.name.replace(/\.[^.]*$/, "")}.${format}` }).click();
    setTimeout(() => URL.revokeObjectURL(href), 60_000);
  });
}

const examples = byId("examples");
for (const [name, title] of Object.entries(start.examples)) examples.add(element("option", { title }, name));
examples.onchange = reported(async () => {
  if (!examples.value) return;
  const example = await (await post(`example/${examples.value}`)).json();
  remember(true);
  replaceText(example.text);
});

const usePhoto = reported(async (file) => {
  if (!file) return;
  const { name } = await (await post(`photo?name=${encodeURIComponent(file.name)}`, file)).json();
  let request, placed;
  // Whatever is typed or changed while the server works must not be overwritten, so ask again.
  do {
    await drafting;
    request = { text: text.value, photo: name, chosen: chosenLayer() };
    placed = await (await post("place-photo", request)).json();
  } while (drafting || text.value !== request.text);
  if (placed.text !== text.value) remember(true);
  chooseLayer(placed.layer);
  replaceText(placed.text);
});
byId("photo").onclick = () => byId("photo-file").click();
byId("photo-file").onchange = ({ target }) => {
  usePhoto(target.files[0]);
  target.value = ""; // Or choosing the same file again would be no change.
};
for (const type of ["dragover", "dragleave", "drop"]) {
  addEventListener(type, (event) => {
    if (!event.dataTransfer.types.includes("Files")) return;
    event.preventDefault();
    document.body.classList.toggle("dropping", type === "dragover");
    if (type === "drop") usePhoto(event.dataTransfer.files[0]);
  });
}

replaceText(start.text);
