// The sheet's pens, and which of them a layer uses.

import { button, element, signButton } from "../dom.js";
import { selection } from "../selection.js";
import { edit } from "../session.js";
import { isSwept, offered } from "./form.js";
import { fold, inputsFor, row, section, textBox } from "./widgets.js";

const penNames = () => selection.draft.pens;

export function penList(form) {
  const names = penNames();
  const add = !isSwept(["pens", ""]) && button("Add a pen", () => edit(offered().addPen, null), { id: "control-add-pen" });
  const refills = names.filter((name) => !isSwept(["pens", name, "refill"]))
    .map((name) => row({ ...form.field(["pens", name, "refill"]), label: `Refill ${name} after` }));
  return section("Pens", [add], ...names.map((name, index) => penItem(form, name, index)), refills.length && fold("Refills", refills));
}

function penItem(form, name, index) {
  const path = ["pens", name];
  const [color] = inputsFor(form.field([...path, "color"]));
  const [width, exact] = inputsFor({ ...form.field([...path, "width"]), label: `Width of ${name} in mm` });
  [color.ariaLabel, width.ariaLabel] = [`Colour of ${name}`, `Width of ${name} in mm`];
  const rename = (to) => to && to !== name && edit([{ path, rename: to }]);
  const title = textBox({ id: `control-pen-name-${index}`, unset: "name", get: () => name, set: rename, watch: (update) => form.watch(update) });
  Object.assign(title, { className: "name", ariaLabel: `Name of pen ${index + 1}` });
  const cross = signButton("×", `Remove pen ${name}`, () => edit([{ path }], null), { id: `control-pen-remove-${index}`, disabled: penNames().length === 1 });
  const widths = isSwept([...path, "width"]) ? [] : [width, exact, element("small", { className: "quiet" }, "mm")];
  return element("div", { className: "pen" }, !isSwept([...path, "color"]) && color, title, ...widths, cross);
}

export function penRow(field) {
  const names = penNames();
  const { pens, takesMorePens } = offered();
  const set = (list) => field.set(list.length > 1 ? list : list[0]);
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
    takesMorePens && signButton("+", "One pen more", () => set([...pens, next]), { id: "control-pen-more" }),
  ]);
  result.lastChild.classList.add("wrap");
  return result;
}
