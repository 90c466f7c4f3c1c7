// @ts-check
// A list as a table, in which one marks the heading row and the columns before it makes an edition.

import { ask } from "../api.js";
import { button, counted, element } from "../dom.js";
import { reported, settledText } from "../session.js";
import { openDialog } from "./dialog.js";
import { drawRows } from "./table-rows.js";

/**
 * @typedef {object} Choice How the list is read. The server guesses whatever is left out.
 * @property {string} [layer] The chosen layer.
 * @property {string | null} [encoding]
 * @property {number} [heading] A line, or 0 for none.
 * @property {number[]} [skip]
 * @property {Record<string, number[]>} [columns] For each blank. "" is for names that have none yet.
 * @property {boolean} [replaces]
 *
 * @typedef {object} Shown
 * @property {Required<Choice>} choice
 * @property {Record<string, string>} encodings A sample in each, if the file is not Unicode.
 * @property {string[]} blanks
 * @property {string[]} unmatched
 * @property {string[]} unanswered
 * @property {string} words Those of the chosen lettering, if the names could take their place.
 * @property {{place: number, letter: string, name: string | null}[]} columns
 * @property {[number, ...string[]][]} rows Each begins with its line.
 * @property {number} headable How many rows could be the headings.
 * @property {{sheets: number, notes: Record<number, [string, string]>, trouble: string | null} | null} review
 */

const WORDS_SHOWN = 30;

/** @param {string} blank */
const nameOf = (blank) => blank || "the names";

/** @param {Shown} shown @param {string} kind */
const linesOf = ({ review }, kind) => Object.entries(review?.notes ?? {}).filter(([, note]) => note[0] === kind).map(([line]) => Number(line));

/**
 * Resolves once the table has closed.
 * @param {string} file
 * @param {string} layer The chosen layer's name.
 * @param {(choice: Choice) => Promise<void>} use Makes the edition.
 */
export async function openTable(file, layer, use) {
  /** Only what the user has chosen, so that the rest is guessed afresh. @type {Choice} */
  let chosen = { layer };
  const read = async () => /** @type {Shown} */ (await ask("table", { text: await settledText(), kind: "list", file, choice: chosen }));
  let shown = await read();
  let blank = shown.unanswered[0] ?? shown.blanks[0];
  let [lastGood, reading, isUsing] = [chosen, Promise.resolve(), false];
  const unfolded = new Set();

  const choices = element("div", { className: "list-choices" });
  const rows = element("div", { className: "list-rows", tabIndex: 0, role: "region", ariaLabel: `Rows of ${file}` });
  const status = element("span", { className: "quiet", role: "status" });
  const leaveOut = button("", () => change({ skip: [...shown.choice.skip, ...linesOf(shown, "fault")] }), { id: "list-leave-out" });
  const go = button("", reported(async () => {
    if (isUsing) return;
    isUsing = true;
    try {
      await reading;
      if (findObstacle(shown)) return;
      await use(shown.choice);
      dialog.close();
    } finally {
      isUsing = false;
    }
  }), { id: "list-use", className: "primary" });
  const dialog = openDialog(file, [choices, rows], { className: "list", actions: [status, leaveOut, go] });

  /** @param {Choice} changes */
  function change(changes) {
    const wanted = (chosen = { ...chosen, ...changes });
    dialog.ariaBusy = "true";
    reading = reported(async () => {
      try {
        const latest = await read();
        if (wanted === chosen) [shown, lastGood] = [latest, wanted];
      } finally {
        if (wanted === chosen) {
          chosen = lastGood;
          draw();
        }
      }
    })();
  }

  /** @param {number} place @param {boolean} isTicked */
  function tickColumn(place, isTicked) {
    const others = (chosen.columns?.[blank] ?? shown.choice.columns[blank]).filter((other) => other !== place);
    change({ columns: { ...chosen.columns, [blank]: isTicked ? [...others, place] : others } });
  }

  /** @param {number} line @param {boolean} isTicked */
  function tickRow(line, isTicked) {
    const others = (chosen.skip ?? shown.choice.skip).filter((other) => other !== line);
    change({ skip: isTicked ? [...others, line] : others });
  }

  /** @param {string} other */
  function turnTo(other) {
    blank = other;
    draw();
  }

  function draw() {
    const focused = dialog.contains(document.activeElement) ? document.activeElement : null;
    choices.replaceChildren(...[encodingMenu(shown, change), blankButtons(shown, blank, turnTo), placeMenu(shown, change), hint(shown, blank)].filter(Boolean));
    const actions = { tickColumn, tickRow, draw, setHeading: (/** @type {number} */ heading) => change({ heading, skip: [] }) };
    rows.replaceChildren(drawRows(shown, blank, unfolded, actions));
    const [obstacle, faults] = [findObstacle(shown), linesOf(shown, "fault").length];
    status.textContent = obstacle ?? sumUp(shown);
    status.classList.toggle("stops", Boolean(obstacle));
    Object.assign(leaveOut, { hidden: !faults, textContent: `Leave out ${counted(faults, "row")}` });
    Object.assign(go, { disabled: Boolean(obstacle), textContent: obstacle ? "Use the list" : `Use ${counted(shown.review?.sheets, "row")}` });
    dialog.ariaBusy = "false";
    if (focused === leaveOut && !faults) go.focus();
    else if (focused && !focused.isConnected) (document.getElementById(focused.id) ?? rows).focus({ preventScroll: true });
  }

  draw();
  (document.getElementById("list-encoding") ?? (go.disabled ? rows : go)).focus();
  await new Promise((resolve) => { dialog.closed.addEventListener("abort", resolve); });
}

/** Say why the list cannot be used as it is marked. @param {Shown} shown */
function findObstacle(shown) {
  const [faults, [blank]] = [linesOf(shown, "fault").length, shown.unanswered];
  if (Object.keys(shown.encodings).length && !shown.choice.encoding) return "This file does not say which letters it uses. Choose those that spell the names rightly.";
  if (blank !== undefined) return `Which column holds ${nameOf(blank)}? Tick it.`;
  if (faults) return `${counted(faults, "row")} cannot be drawn. Correct the list and drop it again, or leave ${faults > 1 ? "them" : "it"} out.`;
  return shown.review?.trouble ?? null;
}

/** @param {Shown} shown */
function sumUp(shown) {
  const [skipped, lacking] = [linesOf(shown, "skipped").length + linesOf(shown, "left-out").length, linesOf(shown, "lacking").length];
  return [
    skipped ? `${counted(skipped, "row")} ${skipped > 1 ? "get" : "gets"} no sheet.` : "Every row gets a sheet.",
    lacking ? "The font lacks some letters, so choose another before you export." : "",
  ].join(" ").trim();
}

/** @param {string} id @param {string} label @param {HTMLOptionElement[]} options @param {(value: string) => void} choose */
function menu(id, label, options, choose) {
  const select = element("select", { id, onchange: () => choose(select.value) }, ...options);
  return element("p", {}, element("label", { htmlFor: id }, label), select);
}

/** @param {Shown} shown @param {(changes: Choice) => void} change */
function encodingMenu({ encodings, choice: { encoding } }, change) {
  if (!Object.keys(encodings).length) return null;
  // A recipe may call it by a standard name.
  const names = [...new Set([...Object.keys(encodings), ...encoding ? [encoding] : []])];
  const options = names.map((name) => new Option(encodings[name] ? `${encodings[name]} (${name})` : name, name, false, name === encoding));
  return menu("list-encoding", "Letters", encoding ? options : [new Option("Choose…", ""), ...options], (name) => change({ encoding: name }));
}

/** @param {Shown} shown @param {(changes: Choice) => void} change */
function placeMenu({ words, choice: { replaces } }, change) {
  if (!words) return null;
  const brief = words.length > WORDS_SHOWN ? `${words.slice(0, WORDS_SHOWN)}…` : words;
  const options = [new Option("in new lettering", ""), new Option(`in place of “${brief}”`, "yes", false, replaces)];
  return menu("list-place", "Put the names", options, (value) => change({ replaces: Boolean(value) }));
}

/** @param {Shown} shown @param {string} present @param {(blank: string) => void} turnTo */
function blankButtons({ blanks, choice, columns }, present, turnTo) {
  if (blanks.length < 2) return null;
  return element("p", { role: "group", ariaLabel: "Blanks" }, "Blanks", ...blanks.map((blank, index) => {
    const names = choice.columns[blank].map((place) => columns.find((column) => column.place === place)?.name);
    return button(`${blank}: ${names.join(" + ") || "which column?"}`, () => turnTo(blank), { id: `list-blank-${index}`, ariaPressed: blank === present });
  }));
}

/** @param {Shown} shown @param {string} blank */
function hint({ unmatched }, blank) {
  const ticking = unmatched.includes(blank)
    ? `This list has no column ${blank}. Which is it? Tick one, or several in their order.`
    : `Tick the columns that hold ${nameOf(blank)}, in their order.`;
  return element("p", { className: "quiet hint" }, `${ticking} On the left, mark the row with the headings.`);
}
