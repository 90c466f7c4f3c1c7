// The sheet's pens, and which of them a layer uses.

import { button, element, signButton } from "../dom.js";
import { chosenLayer, selection } from "../selection.js";
import { edit } from "../session.js";
import { kindOf, settledAt, valueAt } from "./form.js";
import { fold, inputsFor, row, section, textBox } from "./widgets.js";

const NEW_COLORS = ["#b3202c", "#17808a", "#e0a02a", "#1d2f5c", "#4f7563", "#7a3b8f"];

const penNames = () => selection.draft.pens;
const asTyped = (pens) => (pens.length > 1 ? pens : pens[0] ?? null);
// The first pen may be the unwritten default, which must be written before it can stay or change.
const keepFirst = () => ({ path: ["pens", penNames()[0], "color"], value: valueAt(["pens", penNames()[0], "color"]) });

// Edits for each layer that names the pen.
function inLayers(pen, change) {
  return valueAt(["layers"]).flatMap((layer, index) =>
    (layer.pen.includes(pen) ? [{ path: ["layers", index, "pen"], value: asTyped(change(layer.pen)) }] : []));
}

export function penList(form) {
  const names = penNames();
  const add = button("Add a pen", () => {
    let number = names.length + 1;
    while (names.includes(`pen${number}`)) number++;
    const value = NEW_COLORS[(names.length - 1) % NEW_COLORS.length];
    edit([keepFirst(), { path: ["pens", `pen${number}`, "color"], value }]);
  }, { id: "control-add-pen" });
  const refills = names.map((name) => row({ ...form.field(["pens", name, "refill"]), label: `Refill ${name} after` }));
  return section("Pens", [add], ...names.map((name, index) => penItem(form, name, index)), fold("Refills", refills));
}

function penItem(form, name, index) {
  const path = ["pens", name];
  const [color] = inputsFor(form.field([...path, "color"]));
  const [width, exact] = inputsFor({ ...form.field([...path, "width"]), label: `Width of ${name} in mm` });
  [color.ariaLabel, width.ariaLabel] = [`Colour of ${name}`, `Width of ${name} in mm`];
  const rename = (to) => to && to !== name && edit([
    keepFirst(), { path, rename: to }, ...inLayers(name, (pens) => pens.map((pen) => (pen === name ? to : pen))),
  ]);
  const title = textBox({ id: `control-pen-name-${index}`, unset: "name", get: () => name, set: rename, watch: (update) => form.watch(update) });
  Object.assign(title, { className: "name", ariaLabel: `Name of pen ${index + 1}` });
  const remove = () => edit([{ path }, ...inLayers(name, (pens) => pens.filter((pen) => pen !== name))], null);
  const cross = signButton("×", `Remove pen ${name}`, remove, { id: `control-pen-remove-${index}`, disabled: penNames().length === 1 });
  return element("div", { className: "pen" }, color, title, width, exact, element("small", { className: "quiet" }, "mm"), cross);
}

export function penRow(field) {
  const names = penNames();
  const kind = kindOf(chosenLayer());
  const mixes = settledAt(["layers", selection.index, kind, "separate"]) === "pens" || chosenLayer()[kind].inks;
  const usual = mixes ? names : names.slice(0, 1);
  const pens = field.get().length ? field.get() : usual;
  const set = (list) => field.set(asTyped(list));
  const menus = pens.map((pen, slot) => {
    const menu = element("select", { id: `control-pen-${slot}`, ariaLabel: `Pen ${slot + 1}` });
    menu.append(...names.map((name) => new Option(name, name, false, name === pen)));
    menu.onchange = () => set(pens.with(slot, menu.value));
    field.watch(() => { menu.value = pen; });
    return menu;
  });
  const next = names[(names.indexOf(pens.at(-1)) + 1) % names.length];
  const result = row({ ...field, label: pens.length > 1 ? "Pens" : "Pen" }, [
    ...menus,
    pens.length > 1 && signButton("−", "One pen fewer", () => set(pens.slice(0, -1)), { id: "control-pen-fewer" }),
    names.length > 1 && kind !== "text" && signButton("+", "One pen more", () => set([...pens, next]), { id: "control-pen-more" }),
  ]);
  result.lastChild.classList.add("wrap");
  return result;
}
