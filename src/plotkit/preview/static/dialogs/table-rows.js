// @ts-check
// The rows of a list's table. A long list is folded round the rows that have something to say.

import { button, counted, element } from "../dom.js";

/**
 * @typedef {import("./table.js").Shown} Shown
 * @typedef {object} Actions
 * @property {(place: number, isTicked: boolean) => void} tickColumn
 * @property {(line: number, isTicked: boolean) => void} tickRow
 * @property {(line: number) => void} setHeading
 * @property {() => void} draw
 */

// How many rows are shown at the start, at the end, with a note, and at each unfolding.
const [FIRST, LAST, NOTED, MORE] = [100, 3, 200, 500];

/**
 * @param {Shown} shown
 * @param {string} blank The one whose columns are being ticked.
 * @param {Set<number>} unfolded The places of rows that the user has asked to see.
 * @param {Actions} actions
 */
export function drawRows(shown, blank, unfolded, actions) {
  const { rows, columns, choice, review } = shown;
  const noted = new Set(Object.keys(review?.notes ?? {}).slice(0, NOTED).map(Number));
  const isShown = (/** @type {number} */ index) => index < FIRST || index >= rows.length - LAST || unfolded.has(index) || noted.has(rows[index][0]);
  const body = [];
  for (let index = 0; index < rows.length;) {
    const from = index;
    while (!isShown(index)) index++;
    if (index > from) body.push(fold(from, index, columns.length + 2, unfolded, actions.draw));
    body.push(drawRow(shown, index++, blank, actions));
  }
  const none = element("label", {}, headingMark(0, choice.heading, actions), "No heading");
  const head = [none, ...columns.map((column) => columnMark(column, choice.columns[blank], actions)), "Sheet"];
  return element("table", {},
    element("thead", {}, element("tr", {}, ...head.map((content) => element("th", { scope: "col" }, content)))),
    element("tbody", {}, ...body));
}

/** @param {number} line @param {number} heading @param {Actions} actions */
function headingMark(line, heading, { setHeading }) {
  const ariaLabel = line ? `Row ${line} has the headings` : null;
  return element("input", { type: "radio", name: "list-heading", id: `list-heading-${line}`, checked: line === heading, ariaLabel, onchange: () => setHeading(line) });
}

/** @param {Shown["columns"][0]} column @param {number[]} ticked @param {Actions} actions */
function columnMark({ place, letter, name }, ticked, { tickColumn }) {
  const turn = ticked.indexOf(place) + 1;
  const box = element("input", { type: "checkbox", id: `list-column-${place}`, checked: turn > 0, disabled: !name, onchange: () => tickColumn(place, box.checked) });
  const order = turn > 0 && ticked.length > 1 && element("small", { ariaHidden: true }, String(turn));
  return element("label", {}, box, name ?? `column ${letter}`, order);
}

/** @param {Shown} shown @param {number} index @param {string} blank @param {Actions} actions */
function drawRow({ rows, columns, choice, review, headable }, index, blank, actions) {
  const [line, ...cells] = rows[index];
  const [kind, cause] = line === choice.heading ? ["heading", "The headings"] : review?.notes[line] ?? ["", review ? "Yes" : ""];
  const number = index < headable ? element("label", {}, headingMark(line, choice.heading, actions), String(line)) : String(line);
  const inUse = Object.values(choice.columns).flat();
  const shades = columns.map(({ place }) => {
    if (choice.columns[blank].includes(place)) return "ticked";
    return inUse.includes(place) ? "in-use" : "";
  });
  const box = element("input", { type: "checkbox", id: `list-skip-${line}`, checked: kind === "left-out", ariaLabel: `Leave out row ${line}`, onchange: () => actions.tickRow(line, box.checked) });
  const leaveOut = (kind === "fault" || kind === "left-out") && element("label", {}, box, "Leave out");
  return element("tr", { className: kind },
    element("th", { scope: "row" }, number),
    ...cells.map((cell, column) => element("td", { className: shades[column], dir: "auto" }, cell)),
    element("td", { className: "outcome" }, cause, leaveOut));
}

/** @param {number} from @param {number} to @param {number} colSpan @param {Set<number>} unfolded @param {() => void} draw */
function fold(from, to, colSpan, unfolded, draw) {
  const count = Math.min(to - from, MORE);
  const unfold = () => {
    for (let index = from; index < from + count; index++) unfolded.add(index);
    draw();
  };
  const label = count < to - from ? `Show ${count} of ${counted(to - from, "more row")}` : `Show ${counted(count, "more row")}`;
  return element("tr", { className: "fold" }, element("td", { colSpan }, button(label, unfold)));
}
