// @ts-check
// The start screen: the designs in this folder, the unsaved work on them, and what was removed.
import { ask, design } from "../api.js";
import { button, element } from "../dom.js";
import { titleOf, whileAlone } from "../saving.js";
import { reported } from "../session.js";
import { keepNow, noteChange, openDesign, openExample, work } from "../work.js";
import { grid, keptCard, paintKept } from "./cards.js";
import { openDialog } from "./dialog.js";

/**
 * @typedef {object} Listed
 * @property {string} name
 * @property {string} text
 * @property {number} time
 * @property {string} [key] For unsaved or removed work: its record.
 * @property {string | null} [opened] For unsaved work: the text of the file that it began from.
 */

const WHEN = new Intl.DateTimeFormat(undefined, { dateStyle: "medium", timeStyle: "short" });

/** @returns {Promise<{saved: Listed[], unsaved: Listed[], removed: Listed[]}>} */
export async function listDesigns() {
  await keepNow();
  return ask("designs/list");
}

/** @param {(whenChosen: () => void) => HTMLElement} ways The buttons that start a new sheet. */
export async function showDesigns(ways) {
  const holder = element("div", { className: "designs" });
  let painting = new AbortController();

  /** @param {() => Promise<unknown>} action */
  const thenRefresh = (action) => reported(async () => {
    await action();
    await refresh();
    dialog.querySelector("button").focus();
  });

  /** @param {Listed} listed */
  function makeCard(listed) {
    const { name, key } = listed;
    const title = titleOf(name);
    const card = keptCard(title, listed, reported(async () => {
      if (key !== work.key) await openDesign(name, key);
      dialog.close();
    }));
    card.firstChild.ariaLabel = key ? `Open unsaved ${title}` : `Open ${title}`;
    /** @type {[string, () => Promise<unknown>][]} */
    const actions = [["Rename", () => askForName(listed)], ["Copy", () => ask("designs/copy", { name })], ["Remove", () => remove(listed)]];
    const buttons = actions.filter(([verb]) => !key || verb !== "Copy").map(([verb, action]) =>
      button(verb, thenRefresh(action), { className: "bare", ariaLabel: `${verb} ${key ? "unsaved " : ""}${title}` }));
    card.append(element("small", { className: "quiet" }, WHEN.format(1000 * listed.time)), element("div", { className: "pair" }, ...buttons));
    return card;
  }

  /** @param {Listed} listed */
  function makeRemovedRow({ name, key, time }) {
    const putBack = button("Put back", thenRefresh(() => ask("designs/put-back", { key })), { ariaLabel: `Put back ${titleOf(name)}` });
    return element("p", { className: "removed" }, element("span", {}, titleOf(name)), element("small", { className: "quiet" }, WHEN.format(1000 * time)), putBack);
  }

  async function refresh() {
    const { saved, unsaved, removed } = await listDesigns();
    const [unsavedCards, savedCards] = [unsaved, saved].map((list) => list.map(makeCard));
    /** @type {[string, boolean, Node[]][]} */
    const parts = [
      ["Not saved yet", unsaved.length > 0, [grid(unsavedCards)]],
      ["Saved", saved.length > 0, [grid(savedCards)]],
      ["Start a new sheet", true, [ways(() => dialog.close())]],
      ["Removed", removed.length > 0, removed.map(makeRemovedRow)],
    ];
    holder.replaceChildren(...parts.flatMap(([title, isShown, content]) => (isShown ? [element("h3", {}, title), ...content] : [])));
    const undo = removed[0] && button(`Undo removing ${titleOf(removed[0].name)}`, thenRefresh(() => ask("designs/put-back", { key: removed[0].key })));
    tools.replaceChildren(removed[0]?.time > openedAt ? undo : "");
    painting.abort();
    painting = new AbortController();
    paintKept([...unsavedCards, ...savedCards], AbortSignal.any([painting.signal, dialog.closed]));
  }

  const [tools, openedAt] = [element("span"), Date.now() / 1000];
  const skip = button("Start a new one", () => holder.querySelector(".ways button").focus());
  const dialog = openDialog("Your designs", [holder], { tools: [tools, skip] });
  await refresh();
}

/** @param {Listed} listed */
async function remove({ name, key }) {
  const isOpenHere = key ? key === work.key : name === design.name && work.opened !== null;
  if (isOpenHere) {
    await openExample("starter");
    await keepNow();
  }
  await ask("designs/remove", { name, key });
}

/** Ask for another name, and resolve once that is settled. @param {Pick<Listed, "name" | "key" | "opened">} listed */
export function askForName({ name, key, opened }) {
  const input = element("input", { id: "design-name", type: "text", value: titleOf(name), autofocus: true });
  // Unsaved work on a saved design goes by that design's name.
  const ownKey = key && opened === null ? key : undefined;
  const rename = button("Rename", () => whileAlone(async () => {
    if (input.value.trim() && input.value !== titleOf(name)) {
      await keepNow();
      const renamed = await ask("designs/rename", { name, key: ownKey, to: input.value });
      if (ownKey ? ownKey === work.key : name === design.name && work.opened !== null) {
        design.name = renamed.name;
        Object.assign(work, { example: undefined, named_by: "user" });
        noteChange();
      }
    }
    dialog.close();
  }), { className: "primary" });
  input.onkeydown = (/** @type {KeyboardEvent} */ event) => {
    if (event.key !== "Enter") return;
    event.preventDefault();
    rename.click();
  };
  const content = element("div", { className: "choices" }, element("label", { htmlFor: input.id }, "The design's name"), input);
  const dialog = openDialog("Rename", [content], { className: "narrow", actions: [element("span", { className: "quiet" }, "Exports take this name too."), rename] });
  input.select();
  return new Promise((resolve) => { dialog.closed.addEventListener("abort", resolve); });
}
