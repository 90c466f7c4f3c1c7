// @ts-check
// Correcting who is in a portrait. Each click or stroke is one entry in the layer's `touches`.

import { ask } from "../api.js";
import { valueAt } from "../controls/form.js";
import { button, counted, element, follow } from "../dom.js";
import { currentText, edit, isChanging, on, reported, shownSheet } from "../session.js";
import { keyStop, stepFor } from "../sheet/handles.js";
import { openDialog } from "./dialog.js";
import { writeClick, writeStroke } from "./touches.js";
import { loadImage, VeiledPhoto } from "./veil.js";

/** @typedef {import("./touches.js").Point} Point */
/** @typedef {import("./touches.js").Stroke} Stroke */
/**
 * @typedef {object} Matte
 * @property {string | null} url A photo of nobody has none.
 * @property {import("./veil.js").Frame | null} frame The crop.
 * @property {{text: string}[]} warnings
 */

/** Each tool's label and hint. A brush goes by its verb in `touches`. @type {Record<string, [string, string]>} */
const TOOLS = {
  click: ["Click", "Click a veiled person or thing to add it, and a clear one to remove it."],
  paint: ["Paint in", "Drag over what should be drawn."],
  erase: ["Erase", "Drag over what should be left out."],
};
const NOBODY = "No person or pet was found, so the whole photo is drawn. Click or paint what should stand alone.";
const KEYS = "The photo. Arrow keys move the pointer, and with Shift ten times as far. Enter clicks, or puts the brush down and lifts it.";

/** What the open dialog does when the session has news. @type {{settle: () => void, wait: (words?: string) => void} | null} */
let listener = null;
on("state", () => isChanging() || listener?.settle());
on("waiting", (/** @type {string | undefined} */ words) => listener?.wait(words));

/** @param {(string | number)[]} layer The path of the layer's kind, such as layers, 0, engrave. */
export async function openSitters(layer) {
  const [path, name, mask] = [[...layer, "touches"], valueAt([...layer, "image"]), valueAt([...layer, "mask"])];
  const photo = new VeiledPhoto(await loadImage((await ask("picture", { name, large: true })).url));
  if (listener) return; // Its button was pressed twice.

  /** These run ahead of the recipe while an edit is on its way. @type {string[]} */
  let touches = valueAt(path);
  /** @type {string[][]} */
  const earlier = [];
  /** @type {Matte | null} */
  let matte = null;
  /** The stroke that is being made. @type {Stroke | null} */
  let stroke = null;
  /** @type {Point} */
  let pointer = [50, 50];
  let tool = "click";
  let [request, isFresh] = [new AbortController(), false];

  const tools = Object.entries(TOOLS).map(([each, [label]]) => button(label, () => {
    endStroke();
    tool = each;
    draw();
  }, { value: each }));
  const size = element("input", { type: "range", id: "sitters-size", min: 0.4, max: 8, step: 0.2, value: 2, oninput: () => movePointer(pointer) });
  const closer = element("input", { type: "checkbox", onchange: zoom });
  const status = element("span", { className: "quiet", role: "status" });
  const undo = button("Undo", stepBack);
  const restart = button("Start again", () => change([]));
  const toolbar = element("div", { className: "sitters-tools" },
    element("div", { className: "pair", role: "group", ariaLabel: "Tool" }, ...tools),
    element("label", {}, "Brush size", size), element("label", {}, closer, "Closer"));
  const stage = element("div", { className: "sitters-stage" }, Object.assign(photo.node, keyStop("sitters-photo", KEYS)));
  const done = button("Done", () => dialog.close(), { className: "primary" });
  const dialog = openDialog(`What is drawn of ${name}`, [toolbar, stage], { className: "sitters", actions: [status, undo, restart, done] });

  // A click needs the model, and the user's own cut-out takes the place of all that it could change.
  const canUse = (/** @type {string} */ each) => ({ click: !mask && !matte?.warnings.length, erase: Boolean(matte?.url) })[each] ?? true;
  // The brush keeps its size on the screen, so a closer view has a finer one.
  const radius = () => (tool === "click" ? 0 : Math.max(size.value * (photo.view[2] - photo.view[0]) / 100, 0.05));

  const fetchMatte = reported(async () => {
    request.abort();
    request = new AbortController();
    const signal = AbortSignal.any([request.signal, dialog.closed]);
    isFresh = false;
    draw();
    try {
      const body = { text: currentText(), sheet: shownSheet(), layer: layer[1], edits: [{ path, value: touches }] };
      const latest = /** @type {Matte} */ (await ask("matte", body, signal));
      const image = latest.url ? await loadImage(latest.url) : null;
      signal.throwIfAborted();
      matte = latest;
      photo.showMatte(image, matte.frame);
      if (stroke) photo.showStroke(stroke);
      if (!canUse(tool)) tool = "paint";
    } finally {
      isFresh ||= !signal.aborted;
      draw();
    }
  });

  /** @param {string[]} latest */
  function change(latest, isUndoable = true) {
    if (isUndoable) earlier.push(touches);
    touches = latest;
    edit([{ path, value: touches.length ? touches : null }], null);
    fetchMatte();
  }

  // Corrections from an earlier visit are undone one by one too.
  function stepBack() {
    if (earlier.length || touches.length) change(earlier.pop() ?? touches.slice(0, -1), false);
  }

  function press() {
    if (!matte) return;
    if (tool === "click") {
      change([...touches, writeClick(photo.isVeiled(pointer), pointer)]);
    } else {
      stroke = { verb: tool, radius: radius(), points: [pointer] };
      photo.showStroke(stroke);
      draw();
    }
  }

  /** @param {Point} point */
  function movePointer(point) {
    pointer = point;
    photo.showRing(pointer, radius());
    if (!stroke) return;
    stroke.points.push(pointer);
    photo.showStroke({ ...stroke, points: stroke.points.slice(-2) });
  }

  function endStroke() {
    const made = stroke;
    stroke = null;
    if (made) change([...touches, writeStroke(made, photo.tallness)]);
  }

  function zoom() {
    photo.zoomTo(closer.checked ? matte?.frame ?? null : null);
    pointer = photo.keepInView(pointer);
  }

  function describeState() {
    if (stroke) return "The brush is down. Lift it to finish the stroke.";
    if (!isFresh) return "Finding the edge…";
    if (!matte) return "";
    if (matte.warnings.length) return `${matte.warnings[0].text} The brushes work without it.`;
    if (!matte.url) return NOBODY;
    return `${TOOLS[tool][1]}${matte.frame ? " The dashed frame is the crop." : ""}${touches.length ? ` ${counted(touches.length, "correction")} so far.` : ""}`;
  }

  function draw() {
    const focused = document.activeElement;
    for (const each of tools) Object.assign(each, { ariaPressed: each.value === tool, disabled: !canUse(each.value) });
    size.disabled = tool === "click";
    closer.disabled = !matte?.frame && !closer.checked;
    undo.disabled = !earlier.length && !touches.length;
    restart.disabled = !touches.length;
    status.textContent = describeState();
    status.classList.toggle("stops", isFresh && Boolean(matte?.warnings.length));
    stage.ariaBusy = String(!isFresh);
    // The keyboard must not be left on a button that no longer works.
    if (focused?.matches(":disabled")) photo.node.focus();
  }

  Object.assign(photo.node, {
    onpointerdown(/** @type {PointerEvent} */ down) {
      if (down.button) return;
      endStroke();
      movePointer(photo.pointAt(down));
      press();
      follow(down, photo.node, () => {}, endStroke);
    },
    onpointermove: (/** @type {PointerEvent} */ event) => movePointer(photo.pointAt(event)),
    onpointerleave: () => photo.showRing(null, 0),
    onfocus: () => photo.showRing(pointer, radius()),
    onblur: endStroke,
    onkeydown(/** @type {KeyboardEvent} */ event) {
      const [step, unit] = [stepFor(event), (photo.view[2] - photo.view[0]) / 100];
      if (step) movePointer(photo.keepInView([pointer[0] + step[0] * unit, pointer[1] + step[1] * unit / photo.tallness]));
      if (!["Enter", " "].includes(event.key) || event.repeat) return;
      event.preventDefault();
      (stroke ? endStroke : press)();
    },
  });
  dialog.addEventListener("keydown", (/** @type {KeyboardEvent} */ event) => {
    if (!(event.ctrlKey || event.metaKey) || !["z", "y"].includes(event.key.toLowerCase())) return;
    // The page's own undo could take the photo away from under the dialog.
    event.stopPropagation();
    event.preventDefault();
    if (event.key.toLowerCase() === "z" && !event.shiftKey) stepBack();
  });

  listener = {
    // An edit may have been refused, or the recipe changed by another tab.
    settle() {
      if (document.body.dataset.state === "drawing") return;
      if (valueAt([...layer, "image"]) !== name) dialog.close();
      else if (String(valueAt(path)) !== String(touches)) {
        touches = valueAt(path);
        if (String(earlier.at(-1)) === String(touches)) earlier.pop();
        fetchMatte();
      }
    },
    wait(words) {
      if (words && !isFresh && status.textContent !== words) status.textContent = words;
    },
  };
  dialog.closed.addEventListener("abort", () => { listener = null; });
  photo.node.focus();
  await fetchMatte();
}
