// The next seeds, and small variations on the picture. Starred ones can become an edition.

import { button, element } from "../dom.js";
import { selection } from "../selection.js";
import { edit, settledText } from "../session.js";
import { fillIn, grid, waitingCard } from "./cards.js";
import { openDialog } from "./dialog.js";
import { clearStars, isStarred, starCount, sweepOfStars, toggleStar } from "./keepers.js";

const AT_A_TIME = 12;

// Other layers only have their dots shuffled, or are the same for every seed.
const changesWithSeed = ({ hidden, chaos, stipple, curve, engrave }) => {
  const tone = (curve ?? stipple ?? engrave)?.tone;
  return !hidden && (tone?.kind === "noise" || ["icon", "flame"].includes((chaos ?? tone?.chaos)?.shape));
};

// Such rows give templates their words, so an edition of pictures cannot take their place.
const isFromAList = (sweep) =>
  typeof sweep?.rows === "string" || Object.keys(sweep?.rows?.[0] ?? {}).some((key) => key !== "seed" && !key.includes("."));

export async function explore() {
  const text = await settledText();
  if (!selection.draft) return;
  const { seed, layers, sweep } = selection.draft.recipe;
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
    edit([{ path: ["sweep"], value: sweepOfStars() }], null);
  }, { className: "primary" });
  const clear = button("Clear stars", () => {
    clearStars();
    showStars();
    more.focus();
  });
  const dialog = openDialog("Explore", [holder], { tools: tabs, actions: [tally, clear, more, make] });
  const [width, height] = selection.draft.size;
  holder.style.setProperty("--shape", Math.min(Math.max(width / height, 0.8), 2));
  let [shownWay, filling] = [null, new AbortController()];

  function showStars() {
    for (const { star, sheet } of Object.values(cards).flat()) star?.setAttribute("aria-pressed", isStarred(sheet.edits));
    make.disabled = clear.hidden = !starCount();
    const hint = isFromAList(sweep) ? "This is an edition from a list already." : "Or star those to keep.";
    tally.textContent = starCount() ? `${starCount()} starred` : `Click a picture to use it. ${hint}`;
  }

  function take({ sheet, request }) {
    const edits = sheet?.edits ?? request.edits;
    if (!edits) return;
    dialog.close();
    edit(edits, null);
  }

  function addStar(card) {
    if (isFromAList(sweep)) return;
    card.star = button("", () => {
      toggleStar(card.sheet.edits);
      showStars();
    }, { className: "star", ariaLabel: `Star ${card.textContent}` });
    card.append(card.star);
    showStars();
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

  showStars();
  show(layers.some(changesWithSeed) ? "Seeds" : "Variations");
}
