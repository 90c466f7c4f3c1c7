// A set of controls over the recipe, which refresh themselves from the latest draft.

import { start } from "../api.js";
import { selection } from "../selection.js";
import { edit } from "../session.js";

export const kindOf = (layer) => start.kinds.find((kind) => layer[kind]);
export const valueAt = (path) => path.reduce((holder, step) => holder?.[step], selection.draft.recipe);
// What a value of "auto" came to on the sheet that is shown.
export const settledAt = (path) => path.reduce((holder, step) => holder?.[step], selection.draft.settled);
// What the server offers for the chosen layer.
export const offered = () => selection.draft.offers[selection.index];
// Whether the edition sets this key, or a section round it, or a key inside it.
export const isSwept = (path) => selection.draft.swept.some((other) => other.every((step, depth) => step === (path[depth] ?? step)));

function describe(path) {
  let found = { keys: start.schema };
  for (let depth = 0; depth < path.length; depth += found.keys && found.list ? 2 : 1) found = found.keys[path[depth]];
  return found;
}

export class Form {
  #watchers = [];

  constructor(prefix = "control") {
    this.prefix = prefix;
  }

  watch(update) { this.#watchers.push(update); }
  refresh() { for (const update of this.#watchers) update(); }

  // What the schema says of a key, with an id for its control, and ways to get and set its value.
  field(path, description = describe(path)) {
    // A border's gap stands for the whole border: without one there is none.
    const isBorder = path.slice(-2).join(".") === "border.gap";
    const get = () => valueAt(path) ?? (isBorder ? null : description.default) ?? null;
    const isLeftOpen = description.default === null && ["auto", "fit"].includes(description.unset);
    return {
      ...description,
      path,
      id: [this.prefix, ...path].join("-").replaceAll(/\s/g, "_"),
      get,
      mayBeAuto: (description.auto || isLeftOpen) && path[0] in selection.draft.settled,
      isAuto: () => get() === "auto" || (isLeftOpen && get() === null),
      settled: () => settledAt(path),
      set: (value) => edit([{ path: isBorder && value === null ? path.slice(0, -1) : path, value }]),
      watch: (update) => this.watch(update),
    };
  }
}
