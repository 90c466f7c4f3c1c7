// The next seeds, and small variations on the picture. Starred ones can become an edition.

import { button, element } from "../dom.js";
import { selection } from "../selection.js";
import { edit, on, settledText } from "../session.js";
import { fillIn, grid, waitingCard } from "./cards.js";
import { openDialog } from "./dialog.js";

const AT_A_TIME = 12;

// The edits of each starred picture, by their JSON. They last as long as the layers do.
const keepers = new Map();
let layersOfKeepers = "";

on("draft", ({ recipe }) => {
  const names = String(recipe.layers.map((layer) => layer.name));
  if (names !== layersOfKeepers) keepers.clear();
  layersOfKeepers = names;
});

// Other layers only have their dots shuffled, or are the same for every seed.
const changesWithSeed = ({ hidden, chaos, stipple, curve }) => {
  const tone = (curve ?? stipple)?.tone;
  return !hidden && (tone?.kind === "noise" || ["icon", "flame"].includes((chaos ?? tone?.chaos)?.shape));
};

export async function explore() {
  const text = await settledText();
  if (!selection.draft) return;
  const { seed, layers } = selection.draft.recipe;
  // After a seed too large for a script's numbers, counting starts afresh.
  const first = Number.isSafeInteger(seed + 1e6) ? seed + 1 : 0;
  const ways = {
    Seeds: (k) => [`Seed ${first + k}`, { text, edits: [{ path: ["seed"], value: first + k }] }],
    Variations: (k) => [`Variation ${k + 1}`, { text, vary: k }],
  };
  const cards = { Seeds: [], Variations: [] };
  const [holder, tally] = [element("div"), element("span", { className: "quiet", role: "status" })];
  const tabs = Object.keys(ways).map((way) => button(way, () => show(way)));
  const more = button("More", () => show(shownWay, true));
  const make = button("Make an edition", () => {
    dialog.close();
    edit([{ path: ["sweep"], value: sweepOf([...keepers.values()], seed, layers) }], null);
  }, { className: "primary" });
  const dialog = openDialog("Explore", [holder], { tools: tabs, actions: [tally, more, make] });
  const [width, height] = selection.draft.size;
  holder.style.setProperty("--shape", Math.min(Math.max(width / height, 0.8), 2));
  let [shownWay, filling] = [null, new AbortController()];

  function showTally() {
    make.disabled = !keepers.size;
    tally.textContent = keepers.size ? `${keepers.size} starred` : "Click a picture to use it, or star those to keep.";
  }

  function take({ sheet, request }) {
    const edits = sheet?.edits ?? request.edits;
    if (!edits) return;
    dialog.close();
    edit(edits, null);
  }

  function addStar(card) {
    const key = JSON.stringify(card.sheet.edits);
    const star = button("", () => {
      if (!keepers.delete(key)) keepers.set(key, card.sheet.edits);
      star.ariaPressed = keepers.has(key);
      showTally();
    }, { className: "star", ariaLabel: `Star ${card.textContent}`, ariaPressed: keepers.has(key) });
    card.append(star);
  }

  function show(way, wantsMore = false) {
    const own = cards[way];
    const count = own.length;
    if (wantsMore || !count) own.push(...Array.from({ length: AT_A_TIME }, (_, k) => waitingCard(...ways[way](count + k), take)));
    for (const tab of tabs) tab.ariaPressed = tab.textContent === way;
    const isIdle = way === "Seeds" && !layers.some(changesWithSeed);
    const hint = element("p", { className: "quiet" }, "These differ at most in where their dots fall. Icons, flames and clouds change wholly with the seed.");
    holder.replaceChildren(isIdle ? hint : "", grid(own, "large"));
    if (wantsMore) own[count].scrollIntoView();
    filling.abort();
    [shownWay, filling] = [way, new AbortController()];
    fillIn(own, AbortSignal.any([filling.signal, dialog.closed]), addStar);
  }

  showTally();
  show(layers.some(changesWithSeed) ? "Seeds" : "Variations");
}

// A list of seeds if that is all that differs, and else a row for each picture.
function sweepOf(pictures, seed, layers) {
  const dotted = (path) => (path[0] === "layers" ? path.with(1, layers[path[1]].name) : path).join(".");
  const rows = pictures.map((edits) => ({ seed, ...Object.fromEntries(edits.map(({ path, value }) => [dotted(path), value])) }));
  return rows.every((row) => Object.keys(row).length === 1) ? { seed: rows.map((row) => row.seed) } : { rows };
}
