// Choosing the files to write.

import { design, start } from "../api.js";
import { checks, drawFaults, listFaults } from "../checking.js";
import { Form, isSwept, valueAt } from "../controls/form.js";
import { checkbox, menu, row } from "../controls/widgets.js";
import { button, counted, download, element } from "../dom.js";
import { exportFiles } from "../exporting.js";
import { selection } from "../selection.js";
import { isChanging, on, reported, settledText } from "../session.js";
import { openDialog } from "./dialog.js";

const FORMATS = { svg: "SVG", png: "PNG", gcode: "G-code", hpgl: "HPGL" };

let form = null;
let showChecks = null;
// Whether a value was refused, and its control has gone back to one that the user may not want.
let wasRefused = false;

on("selection", () => isChanging() || form?.refresh());
on("checked", () => showChecks?.());
// Only a refused change is reported while a draft is under way.
on("error", () => { wasRefused ||= document.body.dataset.state === "drawing"; });
on("draft", (_, wasEdited) => { wasRefused &&= !wasEdited; });

const onceForTwoClicks = (action) => reported((event) => event.detail > 1 || action());

export function openExport() {
  if (!selection.draft) return;
  [form, wasRefused] = [new Form("export"), false];
  const about = element("span", { className: "quiet", role: "status" });
  const faults = element("ul", { className: "faults", ariaLive: "polite" });
  const note = element("p", { className: "quiet", role: "status", hidden: true }, "Nothing was downloaded, since a value was refused. Correct it, or download with the values shown.");
  let stopping = null;
  const cancel = button("Cancel", () => stopping.abort(), { hidden: true });
  const go = button("Download", onceForTwoClicks(async () => {
    if (stopping) return;
    go.focus(); // A value that is still being typed is sent once its control is left.
    stopping = new AbortController();
    try {
      await settledText();
      if (wasRefused) {
        wasRefused = false;
        note.hidden = false;
        return;
      }
      [cancel.hidden, recipe.hidden, note.hidden] = [false, true, true];
      showChecks?.();
      await exportFiles({}, stopping);
      dialog.close();
    } finally {
      [stopping, cancel.hidden, recipe.hidden] = [null, true, false];
      showChecks?.();
    }
  }), { className: "primary" });
  const recipe = button("Recipe", onceForTwoClicks(async () => download(design.name, await settledText())), { ariaLabel: "Download the recipe" });
  showChecks = () => {
    const { sheets } = selection.draft;
    faults.replaceChildren(...drawFaults(listFaults()));
    faults.tabIndex = faults.children.length > 1 ? 0 : -1;
    go.disabled = listFaults().length > 0;
    if (!cancel.hidden) about.textContent = "Writing…";
    else if (go.disabled) about.textContent = "Mend this first";
    else if (checks.isRunning) about.textContent = `Checking ${counted(sheets, "sheet")}…`;
    else about.textContent = sheets > 1 ? `An edition of ${counted(sheets, "sheet")}` : "Several files come as one zip";
  };
  const dialog = openDialog("Export", [faults, formats(), ...options(), note], { className: "narrow", actions: [about, recipe, cancel, go] });
  dialog.closed.onabort = () => { [form, showChecks] = [null, null]; };
  form.refresh();
  showChecks();
}

function formats() {
  const field = form.field(["output", "formats"]);
  const boxes = Object.keys(FORMATS).map((format) => checkbox({
    ...field,
    id: `${field.id}-${format}`,
    get: () => field.get().includes(format),
    set: () => field.set(Object.keys(FORMATS).filter((_, index) => boxes[index].checked)),
  }));
  form.watch(() => boxes.forEach((box) => { box.disabled = box.checked && field.get().length === 1; }));
  const labels = Object.values(FORMATS).map((name, index) => element("label", {}, boxes[index], name));
  return element("fieldset", { hidden: isSwept(field.path) }, element("legend", {}, "Formats"), ...labels);
}

function options() {
  const field = (key) => form.field(["output", ...key.split(".")]);
  // A control for a key that the edition sets would do nothing.
  const when = (applies, own, inputs = undefined) => {
    const line = row(own, inputs);
    form.watch(() => { line.hidden = !applies() || isSwept(own.path); });
    return line;
  };
  const always = () => true;
  const writes = (format) => () => valueAt(["output", "formats"]).includes(format);
  const hasPens = () => new Set(selection.draft.layers.map(({ color, width }) => color + width)).size > 1;
  const isTiled = () => valueAt(["output", "tile"]);
  const machines = (format, key) => {
    const choice = { ...field(key), choices: [...new Set([...start.machines[format], field(key).get()])], names: null };
    return when(writes(format), choice, menu(choice));
  };
  const tile = field("tile.size");
  const [short, long] = selection.draft.size.toSorted((a, b) => a - b);
  const holdsOne = ([, [width, height]]) => width >= short && height >= long;
  const gang = { ...field("gang"), choices: Object.entries(start.papers).filter(holdsOne).map(([name]) => name) };
  return [
    ...["split", "pause", "merge_pens", "registration"].map((key) => when(() => hasPens() || field(key).get(), field(key))),
    when(always, { ...tile, set: (size) => (size ? tile : field("tile")).set(size) }),
    ...["tile.border", "tile.overlap"].map((key) => when(isTiled, field(key))),
    when(always, gang, menu(gang)),
    when(writes("png"), field("png.dpi")),
    machines("gcode", "gcode.profile"),
    when(writes("gcode"), field("gcode.feed")),
    machines("hpgl", "hpgl.device"),
  ];
}
