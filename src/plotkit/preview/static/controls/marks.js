// What the chosen layer is drawn with. For a photo, each style shows its picture and its time.

import { paintSmall } from "../dialogs/cards.js";
import { button, element, roughly } from "../dom.js";
import { selection } from "../selection.js";
import { currentText, edit, on, replaceText, settledText } from "../session.js";
import { timeAgain, whenAtRest } from "../timing.js";
import { offered } from "./form.js";

const STYLES = { engraving: "Engraving", line: "Line", dots: "Dots" };
const PIXELS = 220;

// These outlast the panel, so that a picture stays until its successor is ready.
const cards = Object.fromEntries(Object.entries(STYLES).map(([style, label]) => {
  const [picture, time] = [element("canvas", { className: "picture", width: 1, height: 1 }), element("small", { className: "quiet" })];
  const card = element("button", { id: `control-style-${style}`, onclick: () => drawWith(style) }, picture, label, time);
  return [style, { card, picture, time, drawnFor: null }];
}));
let shownPhoto = null;
let plotted = null;
// Changing the style changes the text, but not what the three pictures show.
let onlyStyleChanged = false;

const photo = () => selection.draft && offered().photo;
const subject = () => JSON.stringify([currentText(), selection.index]);
const markEdit = (value) => ({ path: ["layers", selection.index, "mark"], value });

// The recipe as it was in each style, for as long as nothing but the style has changed.
let tried = { subject: null, texts: {} };

async function drawWith(style) {
  await settledText();
  const former = offered().style;
  if (style === former) return;
  const texts = { ...(tried.subject === subject() && tried.texts), [former]: currentText() };
  onlyStyleChanged = Object.values(cards).every(({ drawnFor }) => drawnFor === subject());
  if (texts[style]) replaceText(texts[style]);
  else edit([markEdit(style)], null);
  await settledText();
  tried = { subject: subject(), texts };
}

export function markRows(form) {
  const { canFill, styles } = offered();
  const fill = canFill && button("Fill its shape, in its colours", () => edit([markEdit("fill")], null), { id: "control-fill", className: "whole" });
  if (!styles.length) return [fill];
  if (photo() !== shownPhoto) forget();
  const group = element("div", { className: photo() ? "styles" : "styles plain", role: "group", ariaLabel: "Drawn as" },
    ...styles.map((style) => cards[style].card));
  form.watch(() => {
    for (const [style, { card }] of Object.entries(cards)) card.setAttribute("aria-pressed", style === offered().style);
  });
  timeAgain();
  return [group, fill];
}

function forget() {
  shownPhoto = photo();
  for (const each of Object.values(cards)) {
    Object.assign(each.picture, { width: 1, height: 1 });
    [each.time.textContent, each.drawnFor] = [photo() ? "…" : "", null];
  }
}

on("plotted", (sheet) => { plotted = sheet; });
on("draft", () => {
  for (const each of Object.values(cards)) {
    if (onlyStyleChanged) each.drawnFor = subject();
    each.card.classList.toggle("stale", each.drawnFor !== subject());
  }
  onlyStyleChanged = false;
});

whenAtRest(async (time, signal) => {
  if (!photo() || !offered().styles.length) return;
  const [wanted, isGang] = [subject(), selection.draft.recipe.output.gang];
  await Promise.all(Object.entries(cards).filter(([, each]) => each.drawnFor !== wanted).map(async ([style, each]) => {
    try {
      const isShown = style === offered().style && !isGang;
      const sheet = isShown ? plotted : await time({ edits: [markEdit(style)], ink: true });
      paintSmall(each.picture, sheet, PIXELS);
      [each.time.textContent, each.card.title] = [roughly(sheet.seconds ?? sheet.stats.seconds), ""];
    } catch (error) {
      if (signal.aborted) return;
      [each.time.textContent, each.card.title] = ["no preview", error.message];
    }
    each.drawnFor = wanted;
    each.card.classList.remove("stale");
  }));
});
