// The list of layers.

import { addLayer, chooseFiles } from "../adding.js";
import { start } from "../api.js";
import { openDialog } from "../dialogs/dialog.js";
import { button, element, signButton } from "../dom.js";
import { choose, chooseWhenDrawn, selection } from "../selection.js";
import { edit, reported } from "../session.js";
import { isSwept, valueAt } from "./form.js";
import { checkbox, section } from "./widgets.js";

const NEW_LAYERS = {
  curve: "Curve",
  chaos: "Fractal in dots",
  stipple: "Shaded dots",
  engrave: "Engraving",
  text: "Lettering",
  number: "Edition number",
};

export function layerList(form) {
  const add = button("Add a layer", askWhatToAdd, { id: "control-add-layer", ariaHasPopup: "dialog" });
  const list = element("div", { id: "layers" }, ...valueAt(["layers"]).map((layer, index) => item(form, layer, index)));
  // A long list scrolls by itself, so that it cannot bury the other controls.
  requestAnimationFrame(() => { list.scrollTop = list.children[selection.index].offsetTop - list.clientHeight / 2; });
  // An edition that sets all the layers would leave a new one unseen.
  return section("Layers", [!isSwept(["layers", -1]) && add], list);
}

function askWhatToAdd() {
  const choice = (label, action) => button(label, reported(async () => {
    dialog.close();
    await action();
  }));
  const choices = start.new.map((kind) => choice(NEW_LAYERS[kind] ?? kind, () => addLayer(kind)));
  const list = element("div", { className: "choices" }, ...choices, choice("Photo, logo, list, font or flame file…", chooseFiles));
  const hint = element("p", { className: "quiet" }, "You can also drop a file anywhere on the page.");
  const dialog = openDialog("Add a layer", [list, hint], { className: "narrow" });
}

function item(form, layer, index) {
  const path = ["layers", index];
  const count = valueAt(["layers"]).length;
  const act = (sign, verb, disabled, action) =>
    signButton(sign, `${verb} ${layer.name}`, action, { id: `control-${sign}-${encodeURIComponent(layer.name)}`, disabled });
  const move = (to) => {
    chooseWhenDrawn(to);
    edit([{ path, to }]);
  };
  // The second click of a double one would land on the next layer.
  const remove = (event) => event.detail < 2 && edit([{ path }]);
  const hidden = form.field([...path, "hidden"]);
  const shown = checkbox({ ...hidden, get: () => !hidden.get(), set: (isOn) => hidden.set(!isOn || null) });
  shown.ariaLabel = `Show ${layer.name}`;
  const swatch = element("span", { className: "swatch" });
  form.watch(() => {
    swatch.style.background = valueAt(["pens", selection.draft.offers[index].pens[0], "color"]);
    const others = valueAt(["layers"]).filter((other, place) => place !== index && !other.hidden);
    shown.disabled = !others.length || isSwept(hidden.path);
  });
  const isChosen = index === selection.index;
  const name = signButton(layer.name, `Edit ${layer.name}`, () => choose(index), {
    id: `control-edit-${index}`, className: "bare name", ariaPressed: isChosen,
  });
  return element("div", { className: isChosen ? "layer chosen" : "layer" }, shown, swatch, name,
    act("↑", "Move up", index === 0, () => move(index - 1)),
    act("↓", "Move down", index === count - 1, () => move(index + 1)),
    act("×", "Remove", count === 1, remove));
}
