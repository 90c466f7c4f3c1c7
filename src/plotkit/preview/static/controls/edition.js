// An edition: stepping through its sheets, and how long they all take.

import { showList } from "../adding.js";
import { checks, drawFaults } from "../checking.js";
import { explore } from "../dialogs/explore.js";
import { button, counted, element, roughly, signButton } from "../dom.js";
import { textOf } from "../messages.js";
import { selection } from "../selection.js";
import { currentText, edit, emit, on, reported, showSheet, shownSheet } from "../session.js";
import { whenAtRest } from "../timing.js";
import { valueAt } from "./form.js";
import { section } from "./widgets.js";

// A longer edition's time is estimated from this many of its sheets.
const MOST_TIMED = 24;

const total = element("p", { id: "edition-total", className: "quiet", role: "status" });
const faults = element("ul", { id: "edition-faults", className: "faults", ariaLive: "polite" });
let known = { text: null, seconds: new Map() };

const isAtFault = (place) => checks.ofEdition.some(({ sheet }) => sheet === place);

function showTotal() {
  const { sheets, recipe } = selection.draft;
  const times = known.text === currentText() ? [...known.seconds.values()] : [];
  const sum = times.reduce((a, b) => a + b, 0) * sheets / times.length;
  const time = times.length ? `, ${times.length < sheets ? "about " : ""}${roughly(sum)} in all` : "";
  const words = recipe.output.gang
    ? `Export gathers ${counted(sheets, "piece")} on larger paper${time}, before cut marks and moves between them.`
    : `Export writes ${counted(sheets, "sheet")}${time}.`;
  total.textContent = sheets ? words : "It cannot be drawn. The warning says why.";
}

on("selection", showTotal);

on("checked", () => {
  faults.replaceChildren(...drawFaults(checks.ofEdition));
  faults.tabIndex = checks.ofEdition.length ? 0 : -1;
});

// A sheet that cannot be drawn would lock the controls that can mend it, so the last one comes back.
let lastDrawn = null;
on("draft", () => { lastDrawn = { text: currentText(), sheet: shownSheet() }; });
on("error", (message, { passing } = {}) => {
  if (passing || lastDrawn?.text !== currentText() || lastDrawn.sheet === shownSheet()) return;
  const text = `Sheet ${shownSheet() + 1} cannot be drawn. ${textOf(message)}`;
  showSheet(lastDrawn.sheet);
  queueMicrotask(() => emit("error", { ...message, text }, { passing: true }));
});

whenAtRest(async (time) => {
  const { sheets, recipe } = selection.draft;
  if (!recipe.sweep || !sheets) return;
  if (known.text !== currentText()) known = { text: currentText(), seconds: new Map() };
  const { seconds } = known;
  const count = Math.min(sheets, MOST_TIMED);
  for (let k = 0; k < count; k++) {
    const sheet = Math.floor(k * sheets / count);
    if (!seconds.has(sheet) && !isAtFault(sheet)) seconds.set(sheet, (await time({ sheet })).seconds);
    showTotal();
  }
});

export function editionControls(form) {
  if (!Object.keys(valueAt(["sweep"]) ?? {}).length) return "";
  const isList = typeof valueAt(["sweep", "rows"]) === "string";
  const actions = [
    !isList && button("Explore", () => explore(), { id: "control-explore" }),
    button("Remove", removeEdition, { id: "control-single", ariaLabel: "Remove the edition" }),
  ].filter(Boolean);
  return section("Edition", actions, selection.draft.sheets > 0 && stepper(form), total, isList && listButton(form), faults);
}

function listButton(form) {
  const file = () => valueAt(["sweep", "rows"]);
  const show = button("", reported(() => showList(file())), { id: "control-list", ariaHasPopup: "dialog" });
  form.watch(() => { show.textContent = `Show the list ${file()}`; });
  return show;
}

// Lettering that asks for a list's column would be left with nothing to draw.
function removeEdition() {
  const isOwn = (field) => /^(index|count|seed)(:|$)|\./.test(field) || (field === "name" && !valueAt(["sweep", "rows"]));
  const plain = (line) => line.replaceAll(/\{([^{}]+)\}/g, (whole, field) => (isOwn(field) ? whole : field));
  const edits = valueAt(["layers"]).flatMap(({ text }, index) => {
    const lines = text?.template?.map(plain);
    return String(lines) === String(text?.template) ? [] : [{ path: ["layers", index, "text", "template"], value: lines }];
  });
  edit([...edits, { path: ["sweep"] }], null);
}

function stepper(form) {
  const { sheets } = selection.draft;
  const place = () => Math.min(shownSheet(), sheets - 1);
  const step = (by) => () => {
    let next = place();
    do next = (next + by + sheets) % sheets; while (isAtFault(next) && next !== place());
    showSheet(next);
  };
  const number = element("input", { id: "control-sheet", type: "text", inputMode: "numeric", ariaLabel: "Sheet of the edition" });
  number.onchange = () => showSheet(Math.min(Math.max(parseInt(number.value) || 1, 1), sheets) - 1);
  form.watch(() => { number.value = place() + 1; });
  return element("div", { className: "stepper" },
    signButton("‹", "Previous sheet", step(-1), { id: "control-previous", className: "" }), "Sheet", number, `of ${sheets}`,
    signButton("›", "Next sheet", step(1), { id: "control-next", className: "" }));
}
