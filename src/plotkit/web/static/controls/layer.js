// The chosen layer's controls. The server says which apply; a few need more than the usual widget.

import { pickEntry, pickFont, pickShape } from "../dialogs/pickers.js";
import { element, rounded } from "../dom.js";
import { chosenLayer, selection } from "../selection.js";
import { edit, emit } from "../session.js";
import { cropper } from "./crop.js";
import { kindOf, valueAt } from "./form.js";
import { markEdit, markRows } from "./marks.js";
import { penRow } from "./pens.js";
import { checkbox, chooser, fold, menu, row, section, slider, textBox } from "./widgets.js";

const USUAL_SHAPES = { chaos: "triangle", curve: "square", stipple: "rectangle", engrave: "rectangle" };
const OWN_SHAPES = ["maps", "vertices", "ifs", "flame", "coefficients", "transforms"];
const TONES = ["linear", "radial", "noise", "icon", "flame", "fern", "triangle", "carpet"];

export function layerControls(form) {
  const { main, ...folded } = selection.draft.panels[selection.index];
  const rows = (paths) => paths.flatMap((path) => controlsFor(form, path));
  const folds = Object.entries(folded).map(([title, paths]) => fold(title, rows(paths)));
  const isWords = (path) => ["lines", "template", "text", "font"].includes(path.at(-1));
  const first = main.findIndex((path) => !isWords(path));
  return section(chosenLayer().name, [], ...rows(main.slice(0, first)), ...markRows(form), ...rows(main.slice(first)), ...folds);
}

function controlsFor(form, path) {
  const field = form.field(["layers", selection.index, ...path]);
  const key = (path[0] === kindOf(chosenLayer()) ? path.slice(1) : path).join(".");
  if (path[0] === "place" && !["rotate", "anchor"].includes(path[1])) return placeRow(field);
  if (field.kind === "font") return fontRow(field);
  return (SPECIAL[key] ?? ((plain) => row(plain)))(field, form);
}

const sibling = (field, ...keys) => [...field.path.slice(0, -1), ...keys];

// For a value that may not pass the one beside it.
const upTo = (key) => (field) => {
  const most = () => Math.max(...[valueAt(sibling(field, key)) ?? Infinity].flat());
  return row({ ...field, set: (value) => field.set(value > most() ? most() : value) });
};

const SPECIAL = {
  min_iterations: upTo("iterations"),
  "mark.smallest": upTo("size"),
  pen: penRow,
  crop: cropper,
  ifs: entryRow,
  flame: entryRow,
  iterations: iterationRows,
  levels: levelRows,
  lines: wordsRow,
  template: wordsRow,
  "fill.text": ownWordsRow,
  "clip.text": ownWordsRow,

  // Each colour needs its pen.
  "fill.colors": (field) => row({ ...field, set: (isOn) => (isOn ? edit([markEdit("fill")], null) : withoutColors(field)) }),

  shape(field) {
    const spec = () => valueAt(sibling(field));
    const usual = () => {
      if (spec().fill || OWN_SHAPES.some((key) => spec()[key]?.length)) return null;
      return spec().image ? "picture" : USUAL_SHAPES[field.path[2]];
    };
    const shape = { ...field, unset: "your own", hasPicture: () => spec().image, get: () => field.get() ?? usual() };
    return row(shape, [chooser(shape, pickShape)]);
  },

  tone(field, form) {
    const kind = form.field([...field.path, "kind"]);
    const get = () => kind.get() ?? (field.get() && (field.get().chaos.shape ?? "flame"));
    const names = TONES.map((tone) => kind.names[kind.choices.indexOf(tone)]);
    const tone = { ...kind, choices: TONES, names, get, set: field.set };
    return row(tone, menu(tone));
  },

  // The pens that suited one way of inking do not suit another.
  separate(field) {
    const set = (value) => edit([
      { path: field.path, value },
      { path: sibling(field, "inks") },
      { path: ["layers", selection.index, "pen"] },
    ]);
    return row({ ...field, set, get: () => (valueAt(sibling(field, "inks")) ? "pens" : field.get()) });
  },

  shade(field) {
    const isShaded = () => selection.draft.panels[selection.index].More.some((path) => path[1] === "compression");
    return row(field, [checkbox({ ...field, get: isShaded })]);
  },
};

function ownWordsRow(field) {
  return row(field.get() ? { ...field, label: "Words" } : field);
}

function withoutColors(field) {
  edit([{ path: field.path }, { path: ["layers", selection.index, "pen"], value: chosenLayer().pen[0] }]);
}

function wordsRow(field) {
  const refuse = () => emit("error", "Type some words, or remove the layer.", { passing: true });
  return row({ ...field, set: (lines) => (String(lines ?? "").trim() ? field.set(lines) : refuse()) });
}

function fontRow(field) {
  const words = () => (valueAt(sibling(field, "lines")) ?? valueAt(sibling(field, "text")) ?? ["Abc 123"])[0];
  return row(field, [chooser({ ...field, words }, pickFont)]);
}

function entryRow(field) {
  const pick = () => pickEntry({ ...field, choices: selection.draft.entries[selection.index] });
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
  return row({ ...field, get });
}

function iterationRows(field) {
  const curve = () => valueAt(sibling(field));
  const isToned = () => curve().image || curve().tone;
  const list = () => field.get() ?? [isToned() ? 16 : 7];
  const top = () => Math.max(...list());
  const step = () => {
    if (list().length < 2) return 0;
    return list().every((n) => n % 2 === top() % 2) ? 2 : 1;
  };
  const stack = (n, by) => (by === 1 ? `${Math.min(1, n)}..${n}` : `${n % 2 || Math.min(2, n)}..${n} step 2`);
  const set = (n, by) => field.set(by ? stack(n, by) : n);

  const form = element("span");
  const stacking = element("select", { id: "control-stack" },
    ...["one iteration", "all up to it", "every other"].map((label, by) => new Option(label, by)));
  stacking.onchange = () => set(top(), Number(stacking.value));
  const stackRow = row({ label: "Stack" }, [stacking]);
  field.watch(() => {
    form.textContent = isToned() ? "at most" : ["bulb", "classic"][top() % 2];
    stacking.value = step();
    stackRow.hidden = Boolean(isToned()) && !step();
  });
  return [row(field, [slider({ ...field, get: top, set: (n) => set(n, step()) }), textBox(field)], form), stackRow];
}

function levelRows(field) {
  const points = () => (Array.isArray(field.get()) ? field.get() : null);
  const way = {
    ...field,
    kind: "choice",
    choices: ["auto", "by hand"],
    get: () => (points() ? "by hand" : field.get()),
    set: (value) => field.set(value === "by hand" ? [20, 235] : value),
  };
  const rows = [["Black point", [0, 127]], ["White point", [128, 255]]].map(([label, range], end) => {
    const get = () => points()?.[end] ?? null;
    const set = (value) => field.set((points() ?? [0, 255]).with(end, Number(value)));
    const point = { ...field, id: `${field.id}-${end}`, kind: "integer", label, slider: range, get, set };
    return row(point, [slider(point), textBox(point)]);
  });
  field.watch(() => rows.forEach((line) => { line.hidden = !points(); }));
  return [row(way, menu(way)), ...rows];
}
