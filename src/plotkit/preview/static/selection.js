// Which layer is chosen, in the latest draft.

import { emit, on } from "./session.js";

export const selection = { draft: null, index: 0, showsBox: false };
// The name or the place of a layer to choose once it is in a recipe that has been drawn.
let awaited = null;

export const chosenLayer = () => selection.draft?.recipe.layers[selection.index];

export function choose(index, showsBox = true) {
  Object.assign(selection, { index, showsBox });
  emit("selection");
}

export function chooseWhenDrawn(layer) {
  awaited = layer;
}

on("leaving", () => {
  awaited = null;
  Object.assign(selection, { index: 0, showsBox: false });
});

on("draft", (draft) => {
  const names = draft.recipe.layers.map((layer) => layer.name);
  const found = [awaited, chosenLayer()?.name].map((layer) => (Number.isInteger(layer) ? layer : names.indexOf(layer)));
  const index = found.find((place) => place in names) ?? Math.min(selection.index, names.length - 1);
  selection.draft = draft;
  awaited = null;
  choose(index, selection.showsBox || found[0] >= 0);
});
