// New layers and sheets, from the menu or from files that are dropped or chosen.

import { ask } from "./api.js";
import { openTable } from "./dialogs/table.js";
import { byId } from "./dom.js";
import { chooseWhenDrawn, chosenLayer } from "./selection.js";
import { currentText, emit, isChanging, redraw, replaceText, reported, settledText } from "./session.js";
import { keepNow, openWork } from "./work.js";

const chooser = byId("files");

// What the next file that is chosen starts a new sheet as, if it does.
let wantedSheet = null;

async function show({ text, layer, notice, name }) {
  if (name) await openWork({ name, text, origin: text, named_by: "subject" });
  else replaceText(text);
  chooseWhenDrawn(layer);
  if (notice) emit("notice", notice);
}

export async function addLayer(kind, file = null, chosen = "", choice = {}) {
  await keepNow(); // The file may start a new sheet, which takes this one's pens and paper.
  let request, added;
  // Whatever is typed or changed while the server works must not be overwritten, so ask again.
  do {
    request = { text: await settledText(), kind, file, chosen, choice };
    added = await ask("add", request);
  } while (isChanging() || currentText() !== request.text);
  await show(added);
}

export async function startSheet(kind, given = "", choice = {}) {
  await keepNow();
  await show(await ask("new", { kind, given, choice }));
}

export function showList(file, chosen = chosenLayer()?.name ?? "") {
  return openTable(file, chosen, (choice) => addLayer("list", file, chosen, choice));
}

// Hands a file to the server, which says its kind and the name that it is held under.
export const holdFile = (file) => ask(`file?name=${encodeURIComponent(file.name)}`, file);

const useFiles = reported(async (files, newSheet = null) => {
  const held = [];
  for (const file of files) held.push({ given: file.name, ...await holdFile(file) });
  const recipe = held.find(({ kind }) => kind === "recipe");
  if (recipe) {
    await openWithFiles(recipe, held.filter(({ name, given }) => name && name !== given));
    return;
  }
  const picture = newSheet && held.find(({ kind }) => kind === "photo" || kind === "drawing");
  if (picture) {
    await startSheet(picture.kind === "drawing" ? "logo" : newSheet, picture.name);
    return;
  }
  // One file of a kind may go into the chosen layer. Several would only replace each other there.
  const chosen = chosenLayer()?.name;
  const isAlone = (kind) => held.filter((other) => other.kind === kind).length === 1;
  // A list comes last, so that its names are tried in a font that came with it.
  for (const { kind, name, logo } of held.toSorted((a, b) => (a.kind === "list") - (b.kind === "list"))) {
    const wasMissing = document.body.dataset.state === "error" && currentText().includes(name);
    if (wasMissing) redraw();
    if (kind === "list") await settledText().then(() => showList(name));
    else if (!wasMissing) await addLayer(logo ? "logo" : kind, name, isAlone(kind) ? chosen : "");
  }
});

// A file is held under another name if one with other content has its own.
async function openWithFiles({ text, given: file, changed = [], code = [] }, renamed) {
  const asValue = (name) => new RegExp(`(?<=[\\s"'[,/])${name.replaceAll(/\W/g, "\\$&")}(?![\\w.-])`, "g");
  const { name } = await ask("designs/name", { name: file.replace(/\.\w+$/, "") });
  const own = renamed.reduce((result, held) => result.replace(asValue(held.given), () => held.name), text);
  // It may be someone else's, so its pens and its machine do not carry over to new sheets.
  await openWork({ name, text: own, origin: own });
  const others = changed.filter((name) => !renamed.some(({ given }) => given === name));
  const notices = [
    others.length && `${others.join(", ")} here is not the file that this sheet was drawn from. Drop the two together.`,
    code.length && "This SVG brings G-code of its own, which is not used. Recipe shows it, at the end.",
  ].filter(Boolean);
  if (notices.length) emit("notice", notices.join(" "));
}

export function chooseFiles(newSheet = null) {
  wantedSheet = newSheet;
  chooser.click();
}

chooser.onchange = () => {
  useFiles([...chooser.files], wantedSheet);
  wantedSheet = null;
  chooser.value = ""; // Or choosing the same file again would be no change.
};

chooser.oncancel = () => { wantedSheet = null; };

for (const type of ["dragover", "dragleave", "drop"]) {
  addEventListener(type, (event) => {
    if (!event.dataTransfer.types.includes("Files")) return;
    event.preventDefault();
    document.body.classList.toggle("dropping", type === "dragover");
    if (type !== "drop") return;
    document.querySelector("dialog[open]")?.close(); // It would hide what becomes of the files.
    useFiles([...event.dataTransfer.files]);
  });
}
