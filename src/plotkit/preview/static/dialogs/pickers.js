// Choosing an example, a shape or a font from pictures.

import { holdFile } from "../adding.js";
import { start } from "../api.js";
import { button, element } from "../dom.js";
import { selection } from "../selection.js";
import { reported } from "../session.js";
import { openExample } from "../work.js";
import { card, fillIn, grid, waitingCard } from "./cards.js";
import { openDialog } from "./dialog.js";

const SAMPLE_LETTERS = 12;
// Font files that have been seen in the recipe.
const ownFonts = new Set();

export function pickExample() {
  const names = new Set([...start.showcase, ...Object.keys(start.examples)]);
  const cards = [...names].map((name) => card(name, element("img", { src: `examples/${name}.webp`, alt: "" }), reported(async () => {
    await openExample(name);
    dialog.close();
  }), start.examples[name]));
  const dialog = openDialog("Examples", [grid(cards)]);
}

function pick(title, field, choices, sample, className, tools = []) {
  const cards = choices.map((choice) => waitingCard(choice, { text: JSON.stringify(sample(choice)) }, () => {
    dialog.close();
    field.set(choice);
  }));
  const dialog = openDialog(title, [grid(cards, className)], { tools });
  const present = cards[choices.indexOf(field.get())]?.firstChild;
  present?.setAttribute("aria-pressed", "true");
  present?.focus();
  fillIn(cards, dialog.closed);
  return dialog;
}

export function pickShape(field) {
  const isGame = field.path[2] === "chaos";
  const choices = field.choices.filter((shape) => shape !== "picture" || field.hasPicture());
  pick("Shape", field, choices, (shape) => {
    const isOblong = ["rectangle", "picture", "oval"].includes(shape);
    const curve = { curve: { shape, iterations: 5, round: 0.6 }, place: isOblong ? { y: "18%", height: "64%" } : {} };
    return {
      page: { size: "100x100mm", margin: 7 },
      seed: 6,
      pens: { ink: { color: "#1d2f5c", width: isGame ? 0.45 : 1 } },
      layers: [isGame ? { chaos: { shape, points: 9000, shade: false } } : curve],
    };
  });
}

export function pickEntry(field) {
  pick(field.label, field, field.choices, (entry) => ({
    page: { size: "100x100mm", margin: 7 },
    pens: { ink: { color: "#1d2f5c", width: 0.45 } },
    layers: [{ chaos: { [field.path.at(-1)]: entry, points: 9000, shade: false } }],
  }));
}

export function pickFont(field) {
  const specs = selection.draft.recipe.layers.flatMap(({ text, curve, stipple, engrave, clip }) => [text, (curve ?? stipple ?? engrave)?.fill, clip]);
  for (const { font } of specs.filter((spec) => spec?.font?.includes("."))) ownFonts.add(font);
  const files = element("input", { type: "file", id: "font-file", hidden: true, accept: ".ttf,.otf,.ttc,.svg" });
  files.onchange = reported(async () => {
    const [file] = files.files;
    const { kind, name } = await holdFile(file).finally(() => { files.value = ""; });
    if (kind !== "font") throw new Error(`${file.name} is not a font. Choose a TTF, OTF or SVG font.`);
    dialog.close();
    field.set(name);
  });
  const dialog = pick("Font", field, [...ownFonts, ...field.choices], (font) => ({
    page: { size: "120x40mm", margin: 7 },
    pens: { ink: { color: "#1d2f5c", width: 0.6 } },
    layers: [{ text: { lines: field.words().slice(0, SAMPLE_LETTERS).trim() || "Abc", font } }],
  }), "wide", [files, button("Choose a file…", () => files.click())]);
}
