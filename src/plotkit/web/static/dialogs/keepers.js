// The starred pictures. Each is a row of a sweep: dotted keys with their values.

import { selection } from "../selection.js";
import { on } from "../session.js";

// By the row's JSON: the row, and how the layers that it varies stood when it was starred.
const keepers = new Map();
let lastNames = [];

const layers = () => selection.draft.recipe.layers;
const specOf = (name, kind) => JSON.stringify(layers().find((layer) => layer.name === name)?.[kind]);

// A variation lasts as long as what it varies, and a seed until another recipe is opened.
on("draft", () => {
  const names = layers().map((layer) => layer.name);
  if (!names.some((name) => lastNames.includes(name))) keepers.clear();
  lastNames = names;
  for (const [key, { bases }] of keepers) {
    if (bases.some(([name, kind, spec]) => specOf(name, kind) !== spec)) keepers.delete(key);
  }
});

function rowOf(edits) {
  const dotted = (path) => (path[0] === "layers" ? path.with(1, layers()[path[1]].name) : path).join(".");
  return { seed: selection.draft.recipe.seed, ...Object.fromEntries(edits.map(({ path, value }) => [dotted(path), value])) };
}

export const starCount = () => keepers.size;
export const clearStars = () => keepers.clear();
export const isStarred = (edits) => keepers.has(JSON.stringify(rowOf(edits)));

export function toggleStar(edits) {
  const row = rowOf(edits);
  const varied = edits.filter(({ path }) => path[0] === "layers").map(({ path }) => [layers()[path[1]].name, path[2]]);
  const bases = varied.map((place) => [...place, specOf(...place)]);
  if (!keepers.delete(JSON.stringify(row))) keepers.set(JSON.stringify(row), { row, bases });
}

// A list of seeds if that is all that differs, and else a row for each picture.
export function sweepOfStars() {
  const rows = [...keepers.values()].map(({ row }) => row);
  return rows.every((row) => Object.keys(row).length === 1) ? { seed: rows.map((row) => row.seed) } : { rows };
}
