// The recipe's file: saving to it, and following it when another program does.

import { post, start } from "./api.js";
import { byId } from "./dom.js";
import { currentText, history, on, redraw, replaceText, reported, settledText } from "./session.js";

let onDisk = start.saved ? start.text : null;

function showFile() {
  const saved = currentText() === onDisk;
  byId("file").textContent = saved ? start.name : `${start.name} · not saved`;
  document.title = `${saved ? "" : "• "}${start.name} · plotkit`;
}

export const save = reported(async () => {
  const text = await settledText();
  await post("save", { text });
  onDisk = text;
  showFile();
});

on("text", showFile);
byId("save").onclick = save;
addEventListener("beforeunload", (event) => history.canUndo && currentText() !== onDisk && event.preventDefault());

// The file wins over unsaved changes, which Undo brings back.
new EventSource("api/changes").onmessage = (event) => {
  const { text: file, first } = JSON.parse(event.data);
  if (first && file === onDisk) return;
  const isNew = file !== null && file !== onDisk && file !== currentText();
  onDisk = file;
  showFile();
  if (isNew) replaceText(file);
  else redraw();
};
