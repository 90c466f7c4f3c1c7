// The panel of controls.

import { button, byId, element } from "../dom.js";
import { selection } from "../selection.js";
import { isChanging, on } from "../session.js";
import { editionControls } from "./edition.js";
import { Form, offered } from "./form.js";
import { layerControls } from "./layer.js";
import { layerList } from "./layer-list.js";
import { penList } from "./pens.js";
import { fold, row, section, textBox } from "./widgets.js";

const panel = byId("controls");
let form = new Form();
let layout = "";
let isSliding = false;

// It is rebuilt only when its shape changes, and never under a slider that is being dragged.
function update() {
  const { recipe, panels, sheetPanel, swept, pens, sheets } = selection.draft;
  const layers = recipe.layers.map((layer) => [layer.name, layer.pen]);
  const { photo, portraits, styles, canFill, tones, pens: used, takesMorePens } = offered();
  const offers = [photo, portraits, styles, canFill, tones, used, takesMorePens];
  const key = JSON.stringify([selection.index, layers, panels[selection.index], offers, sheetPanel, swept, pens, sheets, !recipe.sweep, typeof recipe.sweep?.rows]);
  if (key !== layout) {
    if (isSliding) return;
    const focused = document.activeElement;
    const wasHere = panel.contains(focused);
    [layout, form] = [key, new Form()];
    panel.replaceChildren(editionControls(form), sweptNote(), layerList(form), layerControls(form), penList(form), sheetControls());
    form.refresh();
    if (wasHere) [byId(focused.id), byId("control-add-layer")].find((node) => node && !node.disabled)?.focus();
  } else if (!isChanging()) {
    form.refresh();
  }
}

on("selection", update);
panel.addEventListener("pointerdown", ({ target }) => { isSliding = target.type === "range"; });
for (const type of ["pointerup", "pointercancel"]) {
  addEventListener(type, () => {
    if (!isSliding) return;
    isSliding = false;
    setTimeout(update);
  });
}

// While the text is wrong, the controls would show a recipe that is no longer there.
on("error", (_, { passing } = {}) => { panel.inert ||= !passing; });
// So would those of the last design, for as long as a new photo is looked at.
on("leaving", () => { panel.inert = true; });
on("draft", () => { panel.inert = false; });

function sweptNote() {
  const names = selection.draft.sweptNames.join(", ");
  return names && element("p", { id: "swept", className: "quiet" }, `The edition sets these for each sheet: ${names}.`);
}

function sheetControls() {
  const { main, ...folded } = selection.draft.sheetPanel;
  const rows = (paths) => paths.map((path) => (SPECIAL[path.join(".")] ?? row)(form.field(path)));
  return section("Sheet", [], ...rows(main), ...Object.entries(folded).map(([title, paths]) => fold(title, rows(paths))));
}

const SPECIAL = {
  seed(field) {
    const reroll = button("Re-roll", () => field.set(Math.floor(Math.random() * 1e6)), { id: "control-reroll" });
    return row(field, [textBox(field), reroll]);
  },
  "page.landscape": (field) => row({ ...field, get: field.settled }),
  "page.margin": (field) => row({ ...field, isAuto: () => selection.draft.isMarginAuto }),
};
