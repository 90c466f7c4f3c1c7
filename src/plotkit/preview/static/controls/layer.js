// The chosen layer's controls. The server says which apply; a few need more than the usual widget.

import { pickEntry, pickFont, pickShape } from "../dialogs/pickers.js";
import { element, rounded } from "../dom.js";
import { chosenLayer, selection } from "../selection.js";
import { cropper } from "./crop.js";
import { kindOf, offered, valueAt } from "./form.js";
import { markRows } from "./marks.js";
import { penRow } from "./pens.js";
import { backgroundRow, maskRow, portraitRow, touchesRow } from "./portrait.js";
import { chooser, fold, menu, row, section, shownValue, slider, textBox } from "./widgets.js";

export function layerControls(form) {
  const { main, ...folded } = selection.draft.panels[selection.index];
  const rows = (paths) => paths.flatMap((path) => controlsFor(form, path));
  const folds = Object.entries(folded).map(([title, paths]) => fold(title, rows(paths)));
  return section(chosenLayer().name, [], ...rows(main), ...folds);
}

function controlsFor(form, path) {
  if (path[0] === "mark") return markRows(form);
  const field = form.field(["layers", selection.index, ...path]);
  const key = (path[0] === kindOf(chosenLayer()) ? path.slice(1) : path).join(".");
  if (path[0] === "place" && !["rotate", "anchor"].includes(path[1])) return placeRow(field);
  if (field.kind === "font") return fontRow(field);
  return (SPECIAL[key] ?? ((plain) => row(plain)))(field, form);
}

const sibling = (field, ...keys) => [...field.path.slice(0, -1), ...keys];

const SPECIAL = {
  pen: penRow,
  crop: cropper,
  background: backgroundRow,
  touches: touchesRow,
  mask: maskRow,
  ifs: entryRow,
  flame: entryRow,
  iterations: iterationRows,
  levels: levelRows,
  // It has one id under either key, so that it keeps the focus when words become a template.
  template: (field) => row({ ...field, id: field.id.replace(/template$/, "lines") }),
  "fill.text": ownWordsRow,
  "clip.text": ownWordsRow,
  "clip.sitters": portraitRow,
  "border.pen": (field) => row({ ...field, choices: selection.draft.pens, names: null }),
  // It is shown as it would be typed, such as "seed=1..9; round=0,1".
  "grid.sweep": (field) => row({
    ...field,
    get: () => Object.entries(field.get() ?? {}).map(([key, values]) => `${key}=${listValues(values)}`).join("; "),
  }),

  shape(field) {
    const shape = { ...field, unset: "your own", hasPicture: () => offered().photo, get: () => offered().shape };
    return row(shape, [chooser(shape, pickShape)]);
  },

  tone(field, form) {
    const kind = form.field([...field.path, "kind"]);
    const { tones } = offered();
    const names = tones.map((tone) => kind.names[kind.choices.indexOf(tone)]);
    const tone = { ...kind, choices: tones, names, get: () => offered().tone, set: field.set };
    return row(tone, menu(tone));
  },
};

/** @param {unknown[]} values */
function listValues(values) {
  const isRange = values.length > 3 && values.every((value, k) => Number(value) === Number(values[0]) + k);
  return isRange && Number.isInteger(Number(values[0])) ? `${values[0]}..${values.at(-1)}` : values.map((value) => [value].flat().join(" ")).join(",");
}

function ownWordsRow(field) {
  return row(field.get() ? { ...field, label: "Words" } : field);
}

function fontRow(field) {
  const words = () => (valueAt(sibling(field, "lines")) ?? valueAt(sibling(field, "text")) ?? ["Abc 123"])[0];
  return row(field, [chooser({ ...field, words }, pickFont)]);
}

function entryRow(field) {
  const pick = () => pickEntry({ ...field, choices: offered().entries });
  return row(field, [chooser(field, pick)]);
}

// In mm as on the sheet, whatever the recipe says.
function placeRow(field) {
  const key = field.path.at(-1);
  const get = () => {
    const { boxes, recipe } = selection.draft;
    const box = boxes[selection.index];
    return box ? rounded(box[key] - (key in { x: 0, y: 0 } ? recipe.page.margin : 0), 2) : field.get();
  };
  return row({ ...field, get, settled: get });
}

// The ways to stack iterations up to the finest one, n.
const STACKS = {
  "one iteration": (n) => [n],
  "all up to it": (n) => upTo(n, 1),
  "every other": (n) => upTo(n, 2),
};
const upTo = (n, step) => Array.from({ length: Math.ceil(n / step) || 1 }, (_, k) => n - k * step).reverse();

function iterationRows(field) {
  const isToned = () => offered().photo || offered().tone;
  const list = () => shownValue(field) ?? [field.slider[1]];
  const top = () => Math.max(...list());
  const way = () => Object.keys(STACKS).find((name) => String(STACKS[name](top())) === String(list()));
  // The slider moves the stack as it was when it was taken hold of, so going to and fro loses none of it.
  let stackAt;
  function takeHold() {
    const below = list().map((n) => top() - n);
    stackAt = STACKS[way()] ?? ((finest) => below.map((by) => finest - by).filter((n) => n >= 0));
  }
  const set = (stack) => field.set(stack.length > 1 ? stack : stack[0]);
  const handle = slider({ ...field, isAuto: null, get: top, set: (n) => set(stackAt(n)) });

  const form = element("span");
  const asTyped = Object.assign(new Option("as typed"), { disabled: true });
  const stacking = element("select", { id: "control-stack" }, ...Object.keys(STACKS).map((name) => new Option(name)), asTyped);
  stacking.onchange = () => set(STACKS[stacking.value](top()));
  const stackRow = row({ label: "Stack" }, [stacking]);
  field.watch(() => {
    if (!stackAt || String(stackAt(top())) !== String(list()) || document.activeElement !== handle) takeHold();
    form.textContent = isToned() ? "at most" : ["bulb", "classic"][top() % 2];
    stacking.value = way() ?? asTyped.value;
    stackRow.hidden = Boolean(isToned()) && list().length < 2;
  });
  return [row(field, [handle, textBox(field)], form), stackRow];
}

function levelRows(field) {
  const points = () => shownValue(field);
  const way = {
    ...field,
    kind: "choice",
    choices: ["auto", "by hand"],
    names: null,
    get: () => (Array.isArray(field.get()) ? "by hand" : field.get()),
    set: (value) => field.set(value === "by hand" ? points() ?? [20, 235] : value),
  };
  const rows = [["Black point", [0, 127]], ["White point", [128, 255]]].map(([label, range], end) => {
    const get = () => points()?.[end] ?? null;
    const set = (value) => field.set((points() ?? [0, 255]).with(end, Number(value)));
    const point = { id: `${field.id}-${end}`, kind: "integer", label, unit: "", unset: "", slider: range, get, set, watch: field.watch };
    return row(point, [slider(point), textBox(point)]);
  });
  field.watch(() => rows.forEach((line) => { line.hidden = !Array.isArray(points()); }));
  return [row(way, menu(way)), ...rows];
}
