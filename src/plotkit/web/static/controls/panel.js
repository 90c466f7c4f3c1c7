// The panel of controls.

import { start } from "../api.js";
import { button, byId, rounded } from "../dom.js";
import { chosenLayer, selection } from "../selection.js";
import { edit, isChanging, on } from "../session.js";
import { editionControls } from "./edition.js";
import { Form, valueAt } from "./form.js";
import { layerControls } from "./layer.js";
import { layerList } from "./layer-list.js";
import { penList } from "./pens.js";
import { fold, row, section, textBox } from "./widgets.js";

const panel = byId("controls");
let form = new Form();
let layout = "";

// Rebuilt only when its shape changes, so that a slider survives being dragged.
on("selection", () => {
  const { recipe, panels, pens, sheets } = selection.draft;
  const layers = recipe.layers.map((layer) => [layer.name, layer.pen]);
  const image = (chosenLayer().curve ?? chosenLayer().stipple ?? chosenLayer().engrave)?.image;
  const key = JSON.stringify([selection.index, layers, panels[selection.index], image, pens, sheets, !recipe.sweep, typeof recipe.sweep?.rows]);
  const isNew = key !== layout;
  if (isNew) {
    const focused = document.activeElement;
    const wasHere = panel.contains(focused);
    [layout, form] = [key, new Form()];
    panel.replaceChildren(editionControls(form), layerList(form), layerControls(form), penList(form), sheetControls());
    form.refresh();
    if (wasHere) [byId(focused.id), byId("control-add-layer")].find((node) => node && !node.disabled).focus();
  } else if (!isChanging()) {
    form.refresh();
  }
});

// While the text is wrong, the controls would show a recipe that is no longer there.
on("error", (_, { passing } = {}) => { panel.inert ||= !passing; });
on("draft", () => { panel.inert = false; });

function sheetControls() {
  const rows = (...paths) => paths.map((path) => row(form.field(path.split("."))));
  const seed = form.field(["seed"]);
  const reroll = button("Re-roll", () => seed.set(Math.floor(Math.random() * 1e6)), { id: "control-reroll" });
  return section("Sheet", [],
    row(seed, [textBox(seed), reroll]),
    ...rows("page.size"),
    landscapeRow(),
    ...rows("page.margin", "page.color"),
    fold("Plotter and time", rows("plotter.model", "budget", "optimize.effort", "optimize.fuse", "optimize.dedupe")));
}

// Paper that is given by its sides lies as given, so those are swapped.
function landscapeRow() {
  const field = form.field(["page", "landscape"]);
  const set = (isOn) => {
    const sides = selection.draft.size.toReversed().map((side) => rounded(side, 2));
    if (valueAt(["page", "size"]) in start.papers) field.set(isOn);
    else edit([{ path: ["page", "size"], value: `${sides.join("x")}mm` }, { path: field.path, value: field.get() ? false : null }]);
  };
  return row({ ...field, get: () => selection.draft.size[0] > selection.draft.size[1], set });
}
