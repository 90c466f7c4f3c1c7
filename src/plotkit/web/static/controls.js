// The panel of controls, laid out from the recipe's schema.

import { byId, element } from "./dom.js";
import { checkbox, inputsFor, row, slider, textBox, titleOf } from "./widgets.js";

// The first few keys of a section are in view; the rest wait under "More".
const IN_VIEW = 3;

let schema, kinds, starters, edit, recipe;
let chosen = 0;
// The name of a layer to choose once it is in a recipe that has been drawn.
let awaited = null;
let layout = "";
let watchers = [];
const opened = new Set();

export function setUpControls(start, onEdit) {
  ({ schema, kinds, starters } = start);
  edit = onEdit;
}

export const chosenLayer = () => awaited ?? recipe?.layers[chosen]?.name;

export function chooseLayer(name) {
  awaited = name;
}

// Rebuilt only when its shape changes, so that a slider survives being dragged.
export function showControls(latest = recipe) {
  recipe = latest;
  const awaitedIndex = recipe.layers.findIndex((layer) => layer.name === awaited);
  if (awaitedIndex >= 0) chosen = awaitedIndex;
  awaited = null;
  chosen = Math.min(chosen, recipe.layers.length - 1);
  const shape = recipe.layers.map((layer) => [layer.name, kindOf(layer), layer.pen]);
  const key = JSON.stringify([chosen, shape, Object.keys(recipe.pens)]);
  if (key !== layout) {
    const focused = document.activeElement.id;
    [layout, watchers] = [key, []];
    byId("controls").replaceChildren(layerList(), layerControls(), penControls(), sheetControls());
    if (focused.startsWith("control")) byId(focused)?.focus();
  }
  for (const update of watchers) update();
}

const kindOf = (layer) => kinds.find((kind) => layer[kind]);

function fieldAt(path, description) {
  const get = () => path.reduce((holder, step) => holder?.[step], recipe) ?? description.default ?? null;
  const set = (value) => edit({ path, value });
  return { ...description, path, get, set, watch: (update) => watchers.push(update) };
}

function rows(path, keys, names = Object.keys(keys)) {
  return names.map((name) => {
    const [inner, description] = [[...path, name], keys[name]];
    if (description.keys && description.list) return null; // Such a list is edited in the text.
    if (!description.keys) return row(fieldAt(inner, description));
    const remove = description.optional && button(inner, `Remove ${name}`, () => edit({ path: inner }));
    if (remove) watchers.push(() => { remove.hidden = !fieldAt(inner, {}).get(); });
    return fold(titleOf(name), inner, [...rows(inner, description.keys), remove]);
  });
}

function fold(title, path, content) {
  const key = `${path} ${title}`;
  const details = element("details", { open: opened.has(key) }, element("summary", {}, title), ...content);
  details.ontoggle = () => (details.open ? opened.add(key) : opened.delete(key));
  return details;
}

function button(path, label, onclick, sign = label) {
  const id = ["control", ...path, label].join("-");
  return element("button", { id, className: "bare", title: label, ariaLabel: label, onclick }, sign);
}

function section(title, action, ...content) {
  const heading = element("div", { className: "title" }, element("h2", {}, title), action);
  return element("section", {}, heading, ...content);
}

function layerList() {
  const add = element("select", { id: "control-add-layer", ariaLabel: "Add a layer" }, new Option("Add…", ""));
  for (const kind in starters) add.add(new Option(kind));
  add.onchange = () => {
    chosen = recipe.layers.length;
    edit({ path: ["layers", chosen], value: { [add.value]: starters[add.value] } });
  };
  return section("Layers", add, ...recipe.layers.map(layerItem));
}

function layerItem(layer, index) {
  const path = ["layers", index];
  const act = (label, sign, disabled, change) =>
    Object.assign(button([], `${label} ${layer.name}`, change, sign), { disabled });
  const move = (to) => () => {
    chosen = to;
    edit({ path, to });
  };
  const hidden = fieldAt([...path, "hidden"], {});
  const shown = checkbox({ ...hidden, get: () => !hidden.get(), set: (on) => hidden.set(!on || null) });
  shown.ariaLabel = `Show ${layer.name}`;
  const swatch = element("span", { className: "swatch" });
  watchers.push(() => { swatch.style.background = (recipe.pens[layer.pen[0]] ?? Object.values(recipe.pens)[0]).color; });
  const name = button([], `Edit ${layer.name}`, () => { chooseLayer(layer.name); showControls(); }, layer.name);
  name.classList.add("name");
  name.ariaPressed = index === chosen;
  return element("div", { className: index === chosen ? "layer chosen" : "layer" }, shown, swatch, name,
    act("Move up", "↑", index === 0, move(index - 1)),
    act("Move down", "↓", index === recipe.layers.length - 1, move(index + 1)),
    act("Remove", "×", recipe.layers.length === 1, () => edit({ path })));
}

function layerControls() {
  const layer = recipe.layers[chosen];
  const [path, kind, common] = [["layers", chosen], kindOf(layer), schema.layers.keys];
  const { keys } = common[kind];
  const names = Object.keys(keys);
  const main = names.slice(0, IN_VIEW).flatMap((name) =>
    name === "iterations" ? iterationRows([...path, kind, name], keys[name]) : rows([...path, kind], keys, [name]));
  const others = Object.keys(common).filter((name) => ![...kinds, "pen", "hidden"].includes(name));
  const more = [...rows([...path, kind], keys, names.slice(IN_VIEW)), ...rows(path, common, others)];
  return section(layer.name, null, ...main, penRow([...path, "pen"], common.pen), fold("More", [kind], more));
}

function iterationRows(path, description) {
  const field = fieldAt(path, description);
  const curve = fieldAt(path.slice(0, -1), {});
  const toned = () => curve.get().image || curve.get().tone;
  const list = () => field.get() ?? [toned() ? 16 : 7];
  const top = () => Math.max(...list());
  const stack = (n, step) => `${step === 1 ? Math.min(1, n) : n % 2 || Math.min(2, n)}..${n}${step > 1 ? " step 2" : ""}`;
  const step = () => (list().length < 2 ? 0 : list().every((n) => n % 2 === top() % 2) ? 2 : 1);
  const set = (n, by) => field.set(by ? stack(n, by) : n);

  const form = element("small");
  const stacking = element("select", { id: "control-stack" },
    ...["one iteration", "all up to it", "every other"].map((label, by) => new Option(label, by)));
  stacking.onchange = () => set(top(), Number(stacking.value));
  watchers.push(() => {
    form.textContent = toned() ? "at most" : top() % 2 ? "classic" : "bulb";
    stacking.value = step();
  });
  const inputs = [slider({ ...field, get: top, set: (n) => set(n, step()) }), textBox(field)];
  return [row(field, ["Iterations", form], inputs), row({ path }, "Stack", [stacking])];
}

function penRow(path, description) {
  const field = fieldAt(path, description);
  const names = Object.keys(recipe.pens);
  const pens = field.get().length ? field.get() : names.slice(0, 1);
  const set = (list) => field.set(list.length > 1 ? list : list[0]);
  const menus = pens.map((pen, slot) => {
    const menu = element("select", { id: `control-pen-${slot}`, ariaLabel: `Pen ${slot + 1}` });
    menu.append(...names.map((name) => new Option(name, name, false, name === pen)));
    menu.onchange = () => set(pens.with(slot, menu.value));
    return menu;
  });
  const next = names[(names.indexOf(pens.at(-1)) + 1) % names.length];
  const result = row(field, "Pen", [
    ...menus,
    pens.length > 1 && button(path, "One pen fewer", () => set(pens.slice(0, -1)), "−"),
    names.length > 1 && button(path, "One pen more", () => set([...pens, next]), "+"),
  ]);
  result.lastChild.classList.add("wrap");
  return result;
}

function penControls() {
  const names = Object.keys(recipe.pens);
  const part = (name, key) => fieldAt(["pens", name, key], schema.pens.keys[key]);
  const add = button([], "Add a pen", () => {
    let number = names.length + 1;
    while (names.includes(`pen${number}`)) number++;
    // The first pen may be the unwritten default, which must stay first.
    part(names[0], "color").set(recipe.pens[names[0]].color);
    part(`pen${number}`, "color").set("#b3202c");
  }, "+");
  return section("Pens", add, ...names.map((name) => {
    const [color, width, exact] = [...inputsFor(part(name, "color")), ...inputsFor(part(name, "width"))];
    [color.ariaLabel, width.ariaLabel] = [`Colour of ${name}`, `Width of ${name} in mm`];
    return row(part(name, "width"), name, [color, width, exact]);
  }));
}

function sheetControls() {
  const seed = fieldAt(["seed"], schema.seed);
  const reroll = element("button", { id: "control-reroll" }, "Re-roll");
  reroll.onclick = () => seed.set(Math.floor(Math.random() * 1e6));
  return section("Sheet", null,
    row(seed, "Seed", [textBox(seed), reroll]),
    ...rows(["page"], schema.page.keys),
    ...rows([], schema, ["plotter", "optimize", "output"]));
}
