// The server's messages name flags and keys. Here they name controls, and offer to use them.

import { start } from "./api.js";
import { selection } from "./selection.js";

// The flags that are not their key's own name.
const FLAGS = {
  page: "page.size",
  "paper-color": "page.color",
  "pen-width": "pens.width",
  color: "pens.color",
  plotter: "plotter.model",
  tile: "output.tile.size",
  "tile-border": "output.tile.border",
  "tile-overlap": "output.tile.overlap",
  profile: "output.gcode.profile",
  device: "output.hpgl.device",
};
const SHEET_PARTS = [[], ["page"], ["optimize"], ["output"]];
const TOKEN = /(?:\b([Aa]dd|[Uu]se|[Tt]urn on|[Gg]ive) )?(?:(?<![\w-])--([a-z][a-z-]*)(?: (\d+(?:\.\d+)?\w*|[a-c]\d+)\b)?|`([a-z_.]+)(?:: ([^`]+))?`)/g;

const described = (keys) => keys.reduce((found, key) => found?.keys?.[key], { keys: start.schema });

// A key's description, and its path in the recipe if that can be told.
function located(key, layerName) {
  const layers = selection.draft?.recipe.layers ?? [];
  const named = layers.findIndex((layer) => layer.name === layerName);
  const index = named < 0 ? selection.index : named;
  const own = start.kinds.find((kind) => layers[index]?.[kind]);
  const region = layers[index]?.[own]?.fill ? [own, "fill"] : ["clip"];
  for (const part of own ? [[own], region, []] : []) {
    const field = described(["layers", ...part, ...key]);
    if (field?.kind) return { field, path: named < 0 && layers.length > 1 ? null : ["layers", index, ...part, ...key] };
  }
  for (const part of SHEET_PARTS) {
    const field = described([...part, ...key]);
    if (field?.kind) return { field, path: key[0] === "pens" ? null : [...part, ...key] };
  }
  return { field: start.kinds.map((kind) => described(["layers", kind, ...key])).find((field) => field?.kind) };
}

export function explained(message) {
  const [, layerName] = message.match(/^(?:Left as it was: )?[Ll]ayer '([^']+)'/) ?? [];
  const fixes = [];
  // Many say the same thing twice: as a flag, and as a key.
  const once = message.replaceAll(/(--[a-z-]+(?: \w+)?),? or `[^`]+`/g, "$1").replaceAll(/(`[^`]+`),? or add --[a-z-]+/g, "$1");
  const words = once.replaceAll(TOKEN, (whole, verb, flag, amount, key, keyValue) => {
    const isOff = flag?.startsWith("no-") || keyValue === "false";
    const name = key ?? FLAGS[flag] ?? flag.replace(/^no-/, "").replaceAll("-", "_");
    const { field, path } = located(name.split("."), layerName);
    if (!field) return whole;
    const isSwitch = field.kind === "boolean";
    const value = isSwitch ? !isOff : amount ?? keyValue;
    const shown = field.names?.[field.choices.indexOf(value)] ?? value;
    const action = isSwitch ? `turn ${isOff ? "off" : "on"} “${field.label}”` : `set “${field.label}”${value ? ` to ${shown}` : ""}`;
    const capital = action[0].toUpperCase() + action.slice(1);
    if (!verb) return isSwitch && isOff ? `“${field.label}” off` : `“${field.label}”${value && !isSwitch ? ` at ${shown}` : ""}`;
    if (path && value !== undefined) fixes.push({ label: capital, edits: [{ path, value }] });
    return /^[A-Z]/.test(verb) ? capital : action;
  });
  // A button says it already.
  const brief = fixes.reduce((text, { label }) => text.replace(` ${label}.`, ""), words);
  // A file name at the start keeps its case.
  return { words: brief.replace(/^[a-z](?=[a-z']*[,:]? )/, (first) => first.toUpperCase()), fixes };
}
