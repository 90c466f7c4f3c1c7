// @ts-check
// The short form that sets a machine up. It is saved in the user's settings, and not in the recipe.

import { ask, start } from "../api.js";
import { button, element } from "../dom.js";
import { redraw } from "../session.js";
import { openDialog } from "./dialog.js";

/** @typedef {Record<string, any>} Keys */

/** The keys that say how each G-code profile lifts the pen. @type {Record<string, string[]>} */
const LIFTS = {
  "grbl-servo": ["servo", "servo_up", "dwell"],
  "z-axis": ["z_up", "z_down"],
  marlin: ["servo", "servo_up"],
  "marlin-z": ["z_up", "z_down"],
};

/** @param {Keys} keys @param {string} key @returns {any} */
const valueOf = (keys, key) => key.split(".").reduce((holder, step) => holder?.[step], keys);

/** List the keys that suit a machine's model. @param {Keys} keys */
function listKeys(keys) {
  const model = String(valueOf(keys, "plotter.model"));
  if (model !== "grbl") {
    const lift = model.startsWith("axidraw") ? ["quick_lift"] : [];
    const heights = model === "saxi" ? [] : ["pen_up", "pen_down", ...lift];
    return ["plotter.model", ...heights, "plotter.draw_speed", "plotter.travel_speed"];
  }
  const lifts = LIFTS[valueOf(keys, "gcode.profile") ?? "grbl-servo"] ?? [];
  const gcode = ["origin", "profile", ...lifts, "feed", "start", "end"].map((key) => `gcode.${key}`);
  return ["plotter.model", "plotter.bed_width", "plotter.bed_height", ...gcode, "port"];
}

/** Set a key, or with an empty value take it away. @param {Keys} keys @param {string} key @param {unknown} value */
function assign(keys, key, value) {
  const [first, second] = key.split(".");
  const holder = second ? (keys[first] ??= {}) : keys;
  if (value === "") delete holder[second ?? first];
  else holder[second ?? first] = value;
}

/** Open the form. Gives whether a machine was saved. @returns {Promise<boolean>} */
export async function setUpMachine() {
  const { schema, machines, usual, ports } = await ask("machines/list");
  const blank = { plotter: { model: "axidraw-v3" } };
  /** @type {Keys} */
  let keys = structuredClone(machines[usual] ?? blank);
  const name = element("input", { id: "machine-name", type: "text", value: usual ?? "my-plotter" });
  const rows = element("div");
  const trouble = element("p", { className: "trouble", role: "alert", hidden: true });

  /** @param {string} text @param {HTMLElement} input @param {string} about */
  const row = (text, input, about = "") => element("div", { className: "row", title: about },
    element("div", { className: "caption" }, element("label", { htmlFor: input.id }, text)),
    element("div", { className: "inputs" }, input));

  /** @param {HTMLElement} input @param {string[]} names */
  function suggest(input, names) {
    input.setAttribute("list", `${input.id}-list`);
    return element("datalist", { id: `${input.id}-list` }, ...names.map((value) => element("option", { value })));
  }

  /** @param {string} key */
  function drawRow(key) {
    const entry = valueOf(schema, key.replace(".", ".keys."));
    const [id, value] = [`machine-${key.replace(".", "-")}`, valueOf(keys, key)];
    const choices = { "gcode.profile": start.machines.gcode, quick_lift: ["", "true", "false"] }[key] ?? entry.choices;
    const isCode = entry.kind === "text";
    const input = element(choices.length ? "select" : isCode ? "textarea" : "input", { id });
    /** @type {Record<string, string>} */
    const words = { "": "ask for dots", true: "yes", false: "no" };
    if (choices.length) {
      const shown = String(value ?? entry.default ?? "");
      for (const choice of new Set([...choices, shown])) input.add(new Option(words[choice] ?? choice, choice));
      input.value = shown;
    } else {
      Object.assign(input, isCode ? { rows: 2 } : { type: "text" });
      input.value = [value ?? []].flat().join(isCode ? "\n" : ", ");
      input.placeholder = entry.default ?? entry.unset;
    }
    input.onchange = () => {
      const before = listKeys(keys);
      assign(keys, key, input.value.trim());
      if (!choices.length) return;
      // What suited the last model or profile would be refused, or ignored, for this one.
      for (const old of before) if (!listKeys(keys).includes(old)) assign(keys, old, "");
      drawRows();
      document.getElementById(id)?.focus();
    };
    const line = row(`${entry.label}${entry.unit ? ` (${entry.unit})` : ""}`, input, entry.about);
    if (key === "port") line.append(suggest(input, ports));
    return line;
  }

  const drawRows = () => rows.replaceChildren(...listKeys(keys).map(drawRow));
  name.onchange = () => {
    if (!Object.hasOwn(machines, name.value)) return;
    keys = structuredClone(machines[name.value]);
    drawRows();
  };
  drawRows();

  let isSaved = false;
  const save = button("Save machine", async () => {
    save.focus(); // A value that is still being typed counts once its control is left.
    try {
      await ask("machines/save", { name: name.value, keys });
      isSaved = true;
      dialog.close();
      redraw();
    } catch (error) {
      Object.assign(trouble, { hidden: false, textContent: /** @type {Error} */ (error).message });
    }
  }, { className: "primary" });
  const about = element("span", { className: "quiet" }, "Every design uses it, unless its recipe says otherwise");
  const content = [row("Name", name), suggest(name, Object.keys(machines)), rows, trouble];
  const dialog = openDialog("Your machine", content, { className: "narrow", actions: [about, save] });
  await new Promise((resolve) => { dialog.addEventListener("close", resolve); });
  return isSaved;
}
