// New layers, from the menu or from files that are dropped or chosen.

import { ask } from "./api.js";
import { byId } from "./dom.js";
import { choose, chooseWhenDrawn, chosenLayer, selection } from "./selection.js";
import { currentText, isChanging, redraw, replaceText, reported, settledText } from "./session.js";

const chooser = byId("files");

export async function addLayer(kind, file = null) {
  let request, added;
  // Whatever is typed or changed while the server works must not be overwritten, so ask again.
  do {
    request = { text: await settledText(), kind, file, chosen: chosenLayer()?.name ?? "" };
    added = await ask("add", request);
  } while (isChanging() || currentText() !== request.text);
  chooseWhenDrawn(added.layer);
  replaceText(added.text);
}

export function openRecipe(text) {
  if (selection.draft) choose(0, false);
  replaceText(text);
}

const useFiles = reported(async (files) => {
  const held = [];
  for (const file of files) held.push(await ask(`file?name=${encodeURIComponent(file.name)}`, file));
  const recipe = held.find(({ kind }) => kind === "recipe");
  if (recipe) {
    openRecipe(recipe.text);
    return;
  }
  for (const { kind, name } of held) {
    const wasMissing = document.body.dataset.state === "error" && currentText().includes(name);
    if (wasMissing) redraw();
    else await addLayer(kind, name);
  }
});

export const chooseFiles = () => chooser.click();

chooser.onchange = () => {
  useFiles([...chooser.files]);
  chooser.value = ""; // Or choosing the same file again would be no change.
};

for (const type of ["dragover", "dragleave", "drop"]) {
  addEventListener(type, (event) => {
    if (!event.dataTransfer.types.includes("Files")) return;
    event.preventDefault();
    document.body.classList.toggle("dropping", type === "dragover");
    if (type === "drop") useFiles([...event.dataTransfer.files]);
  });
}
