// Choosing the files to write.

import { design, start } from "../api.js";
import { Form, valueAt } from "../controls/form.js";
import { checkbox, menu, row } from "../controls/widgets.js";
import { button, download, element } from "../dom.js";
import { exportFiles } from "../exporting.js";
import { selection } from "../selection.js";
import { isChanging, on, reported, settledText } from "../session.js";
import { openDialog } from "./dialog.js";

const FORMATS = { svg: "SVG", png: "PNG", gcode: "G-code", hpgl: "HPGL" };

let form = null;
on("selection", () => isChanging() || form?.refresh());

export function openExport() {
  if (!selection.draft) return;
  form = new Form("export");
  const about = element("span", { className: "quiet" });
  let stopping = null;
  const go = button("Download", reported(async () => {
    if (stopping) {
      stopping.abort();
      return;
    }
    [stopping, go.textContent] = [new AbortController(), "Cancel"];
    try {
      await exportFiles({}, stopping);
      dialog.close();
    } finally {
      [stopping, go.textContent] = [null, "Download"];
    }
  }), { className: "primary" });
  const recipe = button("Recipe", async () => download(design.name, await settledText()), { ariaLabel: "Download the recipe" });
  form.watch(() => {
    const { sheets } = selection.draft;
    about.textContent = sheets > 1 ? `An edition of ${sheets} sheets` : "Several files come as one zip";
  });
  const dialog = openDialog("Export", [formats(), ...options()], { className: "narrow", actions: [about, recipe, go] });
  dialog.closed.onabort = () => { form = null; };
  form.refresh();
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
  return element("fieldset", {}, element("legend", {}, "Formats"), ...labels);
}

function options() {
  const field = (key) => form.field(["output", ...key.split(".")]);
  const when = (applies, line) => {
    form.watch(() => { line.hidden = !applies(); });
    return line;
  };
  const writes = (format) => () => valueAt(["output", "formats"]).includes(format);
  const hasPens = () => new Set(selection.draft.layers.map(({ color, width }) => color + width)).size > 1;
  const isTiled = () => valueAt(["output", "tile"]);
  const named = (key, known) => {
    const choice = { ...field(key), choices: [...new Set([...known, field(key).get()])], names: null };
    return row(choice, menu(choice));
  };
  const tile = field("tile.size");
  const [short, long] = selection.draft.size.toSorted((a, b) => a - b);
  const holdsOne = ([, [width, height]]) => width >= short && height >= long;
  const gang = { ...field("gang"), choices: Object.entries(start.papers).filter(holdsOne).map(([name]) => name) };
  return [
    ...["split", "pause", "merge_pens", "registration"].map((key) => when(() => hasPens() || field(key).get(), row(field(key)))),
    row({ ...tile, set: (size) => (size ? tile : field("tile")).set(size) }),
    ...["tile.border", "tile.overlap"].map((key) => when(isTiled, row(field(key)))),
    row(gang, menu(gang)),
    when(writes("png"), row(field("png.dpi"))),
    when(writes("gcode"), named("gcode.profile", start.machines.gcode)),
    when(writes("gcode"), row(field("gcode.feed"))),
    when(writes("hpgl"), named("hpgl.device", start.machines.hpgl)),
  ];
}
