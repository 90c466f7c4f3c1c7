// The next seeds, and small variations on the picture. Starred ones can become an edition.
import { ask, design, post, sheetFrom } from "../api.js";
import { button, counted, element } from "../dom.js";
import { titleOf } from "../saving.js";
import { selection } from "../selection.js";
import { edit, reported, settledText, shownSheet } from "../session.js";
import { keepNow, openWork } from "../work.js";
import { fillIn, grid, keptCard, paintKept, waitingCard } from "./cards.js";
import { openDialog } from "./dialog.js";

const AT_A_TIME = 12;
const placeOf = (star) => `${star.design}/${star.key}`;

export const explore = reported(async () => {
  const text = await settledText();
  if (!selection.draft) return;
  // `sheets` are those of an edition of pictures. An edition of anything else takes no stars.
  const { stars: kept, sheets, hasSeeds } = await ask("stars/list", { text });
  const isEdition = sheets?.length > 0;
  const isOwn = (star) => star.design === design.name;
  const listed = [...sheets ?? [], ...kept.filter((star) => !(isEdition && isOwn(star) && star.edition_size === sheets.length))];
  const stars = new Map(listed.map((star) => [placeOf(star), star]));
  const dropped = new Set();
  const ownStars = () => (sheets ? [...stars.values()].filter(isOwn) : []);

  const { seed } = selection.draft.recipe;
  // After a seed too large for a script's numbers, counting starts afresh.
  const first = Number.isSafeInteger(seed + 1e6) ? seed + 1 : 0;
  const request = { text, sheet: shownSheet() };
  const ways = {
    Seeds: (k) => [`Seed ${first + k}`, { ...request, seed: first + k }],
    Variations: (k) => [`Variation ${k + 1}`, { ...request, variation: k }],
  };
  const cards = { Seeds: [], Variations: [], Starred: [] };
  const [holder, tally] = [element("div"), element("span", { className: "quiet", role: "status" })];
  const tabs = Object.keys(cards).map((way) => button(way, () => show(way)));
  const more = button("More", () => show(shownWay, true));
  const make = button("Make an edition", reported(async () => {
    await starring;
    const sweep = await ask("stars/sweep", { text, stars: ownStars() });
    dialog.close();
    edit([{ path: ["sweep"], value: sweep }], null);
    const used = [...kept.filter((star) => isOwn(star) && !listed.includes(star) && !dropped.has(placeOf(star))), ...ownStars().filter((star) => star.time)];
    await ask("stars/add", { stars: used.map((star) => ({ ...star, edition_size: (sweep.seed ?? sweep.rows).length })) });
  }), { className: "primary" });
  const dialog = openDialog("Explore", [holder], { tools: tabs, actions: [tally, more, make] });
  const [width, height] = selection.draft.size;
  holder.style.setProperty("--shape", Math.min(Math.max(width / height, 0.8), 2));
  let [shownWay, filling] = [null, new AbortController()];

  function showStars() {
    for (const { star, starButton } of Object.values(cards).flat()) starButton?.setAttribute("aria-pressed", stars.has(placeOf(star)));
    const count = ownStars().length;
    make.disabled = !count;
    if (isEdition) tally.textContent = `${counted(count, "picture")} for the edition. Click one to add it or take it out.`;
    else if (!sheets) tally.textContent = "Click a picture to use it. This edition varies more than its picture, so it takes no stars.";
    else tally.textContent = count ? `${count} starred` : "Click a picture to use it. Or star those to keep.";
  }

  // The star shows only once it is kept. Clicks wait their turn, so a second one takes it off again.
  let starring = Promise.resolve();
  function toggle(star) {
    starring = starring.then(reported(async () => {
      const wasOn = stars.has(placeOf(star));
      const stamped = { ...star, time: Date.now() / 1000 };
      await ask(wasOn ? "stars/remove" : "stars/add", { stars: [stamped] });
      if (wasOn) dropped.add(placeOf(star));
      if (wasOn) stars.delete(placeOf(star));
      else stars.set(placeOf(star), stamped);
      showStars();
    }));
  }

  // A card can be chosen before its picture has come.
  const take = reported(async (card) => {
    const sheet = card.sheet ?? await sheetFrom(await post("explore", card.request, dialog.closed));
    if (isEdition) {
      toggle(sheet.star);
      return;
    }
    dialog.close();
    edit(sheet.edits, null);
  });

  function addStar(card, star) {
    card.star = star;
    card.starButton = button("", () => toggle(star), { className: "star", ariaLabel: `Star ${card.textContent}` });
    card.append(card.starButton);
    showStars();
    return card;
  }

  // A starred picture opens as a design of its own, since this one may have changed since.
  function makeStarCard(star) {
    const label = isOwn(star) ? star.label : `${titleOf(star.design)}: ${star.label}`;
    return addStar(keptCard(label, { name: star.design, text: star.text }, reported(async () => {
      await keepNow();
      const { name } = await ask("designs/name", { name: `${titleOf(star.design)} ${star.label.toLowerCase()}` });
      await openWork({ name, text: star.text, origin: star.text });
      dialog.close();
    })), star);
  }

  function showStarred(signal) {
    cards.Starred = [...stars.values()].map(makeStarCard);
    showStars();
    const groups = [["In this design", true], ["In other designs", false]].flatMap(([title, wanted]) => {
      const group = cards.Starred.filter(({ star }) => isOwn(star) === wanted);
      return group.length ? [element("h3", {}, title), grid(group, "large")] : [];
    });
    const hint = groups.length ? "Click one to open it as a design of its own." : "Nothing is starred yet.";
    holder.replaceChildren(element("p", { className: "quiet" }, hint), ...groups);
    paintKept(cards.Starred, signal);
  }

  function show(way, wantsMore = false) {
    for (const tab of tabs) tab.ariaPressed = tab.textContent === way;
    filling.abort();
    [shownWay, filling, more.hidden] = [way, new AbortController(), !ways[way]];
    const signal = AbortSignal.any([filling.signal, dialog.closed]);
    if (!ways[way]) {
      showStarred(signal);
      return;
    }
    const own = cards[way];
    const count = own.length;
    if (wantsMore || !count) own.push(...Array.from({ length: AT_A_TIME }, (_, k) => waitingCard(...ways[way](count + k), take, "explore")));
    const hint = element("p", { className: "quiet" }, "These differ at most in where their dots fall. Icons, flames and clouds change wholly with the seed.");
    holder.replaceChildren(way === "Seeds" && !hasSeeds ? hint : "", grid(own, "large"));
    if (wantsMore) own[count].scrollIntoView();
    fillIn(own, signal, (card) => sheets && addStar(card, card.sheet.star));
  }

  showStars();
  show(hasSeeds ? "Seeds" : "Variations");
});
