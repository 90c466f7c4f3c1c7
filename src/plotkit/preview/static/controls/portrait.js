// @ts-check
// The controls for a photo's sitters: its background, the way to correct them, and the user's own cut-out.

import { holdFile } from "../adding.js";
import { openSitters } from "../dialogs/sitters.js";
import { button, element, signButton } from "../dom.js";
import { edit, reported } from "../session.js";
import { offered, settledAt, valueAt } from "./form.js";
import { chooser, menu, row } from "./widgets.js";

/** @typedef {ReturnType<import("./form.js").Form["field"]>} Field */

/** A cut-out makes the background bare where the recipe does not say, so this shows what is drawn. @param {Field} field */
export function backgroundRow(field) {
  const shown = { ...field, get: () => (field.isAuto() ? "auto" : field.settled()) };
  return row(shown, menu(shown));
}

/** @param {Field} field */
export function touchesRow(field) {
  const layer = field.path.slice(0, -1);
  const open = button("", reported(() => openSitters(layer)), { id: field.id, className: "whole", ariaHasPopup: "dialog" });
  field.watch(() => { open.textContent = settledAt([...layer, "sitters"]) ? "Add or remove people and parts…" : "Pick out a subject…"; });
  return open;
}

/** A clip may follow the sitters of any portrait on the sheet. @param {Field} field */
export function portraitRow(field) {
  const choice = { ...field, choices: offered().portraits, names: null };
  return row(choice, menu(choice));
}

/** @param {Field} field */
export function maskRow(field) {
  const background = field.path.with(-1, "background");
  const files = element("input", { type: "file", id: "mask-file", hidden: true, accept: "image/*" });
  files.onchange = reported(async () => {
    const [file] = files.files;
    const { kind, name } = await holdFile(file).finally(() => { files.value = ""; });
    if (kind !== "photo") throw new Error(`${file.name} is not a picture. Choose a PNG that is white on black, or has a clear ground.`);
    // Whoever gives a cut-out wants to see it used.
    edit([{ path: field.path, value: name }, ...valueAt(background) === "keep" ? [{ path: background, value: "auto" }] : []]);
  });
  const remove = signButton("×", "Remove the cut-out", () => field.set(null), { id: `${field.id}-remove` });
  field.watch(() => { remove.hidden = !field.get(); });
  return row(field, [chooser(field, () => files.click()), remove, files]);
}
