// The list of layers.

import { addLayer, chooseFiles } from "../adding.js";
import { start } from "../api.js";
import { openDialog } from "../dialogs/dialog.js";
import { button, element, signButton } from "../dom.js";
import { choose, selection } from "../selection.js";
import { edit, reported } from "../session.js";
import { valueAt } from "./form.js";
import { checkbox, section } from "./widgets.js";

const NEW_LAYERS = {
  curve: "Curve",
  chaos: "Fractal in dots",
  stipple: "Shaded dots",
  text: "Lettering",
  number: "Edition number",
};

export function layerList(form) {
  const add = button("Add a layer", askWhatToAdd, { id: "control-add-layer", ariaHasPopup: "dialog" });
  return section("Layers", [add], ...valueAt(["layers"]).map((layer, index) => item(form, layer, index)));
}

function askWhatToAdd() {
  const choice = (label, action) => button(label, reported(async () => {
    dialog.close();
    await action();
  }));
  const choices = start.new.map((kind) => choice(NEW_LAYERS[kind] ?? kind, () => addLayer(kind)));
  const list = element("div", { className: "choices" }, ...choices, choice("Photo, SVG, font or flame file…", chooseFiles));
  const hint = element("p", { className: "quiet" }, "You can also drop a file anywhere on the page.");
  const dialog = openDialog("Add a layer", [list, hint], { className: "narrow" });
}

function item(form, layer, index) {
  const path = ["layers", index];
  const count = valueAt(["layers"]).length;
  const act = (sign, verb, disabled, change) =>
    signButton(sign, `${verb} ${layer.name}`, () => edit([{ path, ...change }]), { id: `control-${sign}-${encodeURIComponent(layer.name)}`, disabled });
  const hidden = form.field([...path, "hidden"]);
  const shown = checkbox({ ...hidden, get: () => !hidden.get(), set: (isOn) => hidden.set(!isOn || null) });
  shown.ariaLabel = `Show ${layer.name}`;
  const swatch = element("span", { className: "swatch" });
  form.watch(() => {
    const pens = valueAt(["pens"]);
    swatch.style.background = (pens[layer.pen[0]] ?? Object.values(pens)[0]).color;
    const others = valueAt(["layers"]).filter((other, place) => place !== index && !other.hidden);
    shown.disabled = !others.length;
  });
  const isChosen = index === selection.index;
  const name = signButton(layer.name, `Edit ${layer.name}`, () => choose(index), {
    id: `control-edit-${index}`, className: "bare name", ariaPressed: isChosen,
  });
  return element("div", { className: isChosen ? "layer chosen" : "layer" }, shown, swatch, name,
    act("↑", "Move up", index === 0, { to: index - 1 }),
    act("↓", "Move down", index === count - 1, { to: index + 1 }),
    act("×", "Remove", count === 1, {}));
}
