// The design's file: saving to it, and following it when another tab or program does.
import { ask, design, start } from "./api.js";
import { byId } from "./dom.js";
import { currentText, emit, on, redraw, replaceText, reported, settledText } from "./session.js";
import { describeWork, isSaved, keepNow, noteChange, work } from "./work.js";

let [changes, followed, lastStamp] = [null, null, null];

export const titleOf = (name) => name.replace(/\.ya?ml$/i, "");

on("work", () => {
  byId("file").textContent = isSaved() ? design.name : `${design.name} · not saved`;
  document.title = `${isSaved() ? "" : "• "}${titleOf(design.name)} · plotkit`;
  if (followed !== design.name) follow();
});

async function saveNow() {
  await settledText();
  await keepNow(); // A new design may take the name of a new subject first.
  const before = describeWork();
  const { name, text } = await ask("designs/save", before);
  if (work.key !== before.key) return;
  [design.name, work.opened, work.named_by] = [name, text, "user"];
  if (text !== before.text && currentText() === before.text) replaceText(text);
  if (name !== before.name) emit("notice", `${before.name} holds other work by now, so this is saved as ${name}.`);
  noteChange();
  await keepNow();
}

// The file is changed one step at a time, or the tab would take its own change for someone else's.
export const whileAlone = (action) => (work.saving = work.saving.then(reported(action)));
export const save = () => whileAlone(saveNow);
byId("save").onclick = save;

// A browser allows only six connections to the server, so a tab that is out of sight holds none.
function follow() {
  changes?.close();
  if (followed !== design.name) lastStamp = null;
  followed = design.name;
  if (document.hidden) return;
  changes = new EventSource(`api/changes?folder=${start.folder}&name=${encodeURIComponent(followed)}`);
  // After a restart, the server gets what it has missed.
  changes.onopen = () => {
    keepNow();
    if (document.body.dataset.state === "error") redraw();
  };
  changes.onmessage = async ({ data, target }) => {
    const { text: file, stamp } = JSON.parse(data);
    const [known, hasChanged] = [work.opened, lastStamp !== null && stamp !== lastStamp];
    lastStamp = stamp;
    await work.saving;
    // A save of this tab's own may have overtaken the news.
    if (target !== changes || (work.opened !== known && file !== work.opened)) return;
    if (file !== work.opened && work.opened !== null) takeNews(file);
    else if (hasChanged) redraw();
  };
}

document.addEventListener("visibilitychange", () => followed && follow());

// Unsaved changes are never replaced. Save then keeps both.
function takeNews(file) {
  const wasSaved = isSaved();
  // Work that has parted from its file is a new design, which Save gives a free name.
  work.opened = wasSaved || file === currentText() ? file : null;
  if (file === null) emit("notice", `${design.name} has been renamed or removed. This tab still has it, and can save it.`);
  else if (work.opened === null) emit("notice", `${design.name} has been changed elsewhere. Your changes here are kept, and Save gives them a file of their own.`);
  if (wasSaved && file !== null) replaceText(file);
  noteChange();
}
