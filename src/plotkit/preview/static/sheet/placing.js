// Choosing a layer on the sheet, and moving, sizing and turning its box.

import { isSwept } from "../controls/form.js";
import { byId, element, follow, rounded } from "../dom.js";
import { choose, chosenLayer, selection } from "../selection.js";
import { edit, isChanging, on } from "../session.js";
import { centre, pointOn, resized } from "./boxes.js";
import { boxWithHandles, keyStop, stepFor } from "./handles.js";
import { layerAt } from "./picking.js";
import { snap, snapAngle, snapBox, snapLines } from "./snapping.js";
import { inView, isZoomedIn, onSheet, pan, pixelsPerMm, watchCamera } from "./view.js";

// In pixels, and in mm.
const REACH = 6;
const SMALLEST = 3;

const view = byId("view");
const guides = ["guide-x", "guide-y"].map(byId);
const frame = boxWithHandles("box", "the layer");
const knob = element("div", { className: "handle turn", ...keyStop("box-turn", "Turn of the layer. Arrow keys change it.") });
frame.append(knob);
frame.hidden = true;
view.append(frame);

// The box as it is on screen, which runs ahead of the drafts while it is being changed.
let box = null;
let shown = null;
let isDragging = false;

const isPlacedByEdition = (index) => isSwept(["layers", index, "place"]);

function showBox() {
  frame.hidden = !box || !selection.showsBox;
  if (frame.hidden) return;
  const [left, top] = inView(box.x, box.y);
  const [width, height] = [box.width, box.height].map((side) => `${side * pixelsPerMm()}px`);
  Object.assign(frame.style, { left: `${left}px`, top: `${top}px`, width, height, rotate: `${box.degrees}deg` });
}

watchCamera(showBox);
on("replaced", () => { isDragging = false; });
on("selection", () => {
  if (shown !== selection.index || !(isDragging || isChanging())) box = isPlacedByEdition(selection.index) ? null : selection.draft.boxes[selection.index];
  shown = selection.index;
  showBox();
});

// In percentages, which follow a change of paper, unless the layer's place is in mm.
function placeOf({ x, y, width, height }) {
  const { size, recipe: { page: { margin } } } = selection.draft;
  const place = { x: x - margin, y: y - margin, width, height };
  const isInMm = Object.keys(place).every((key) => typeof chosenLayer().place[key] !== "string")
    && Object.keys(place).some((key) => chosenLayer().place[key]);
  const written = (mm, axis) => (isInMm ? rounded(mm, 2) : `${rounded(100 * mm / (size[axis] - 2 * margin), 3)}%`);
  return Object.fromEntries(Object.entries(place).map(([key, mm], index) => [key, written(mm, index % 2)]));
}

function change(from, to, gesture, letterHeight = null) {
  box = to;
  showBox();
  const layer = ["layers", selection.index];
  const edits = Object.entries(placeOf(to)).map(([key, value]) => ({ path: [...layer, "place", key], value }));
  if (to.degrees || from.degrees) edits.push({ path: [...layer, "place", "rotate"], value: rounded(to.degrees, 2) });
  if (letterHeight) edits.push({ path: [...layer, "text", "size"], value: rounded(letterHeight * to.height / from.height, 2) });
  edit(edits, gesture);
}

function showGuides(snaps = [null, null]) {
  snaps.forEach((found, axis) => {
    guides[axis].hidden = !found;
    if (found) guides[axis].style[axis ? "top" : "left"] = `${inView(found.line, found.line)[axis]}px`;
  });
}

function moved(from, shift, lines, reach) {
  const free = { ...from, x: from.x + shift[0], y: from.y + shift[1] };
  const snaps = snapBox(free, lines, reach);
  showGuides(snaps);
  return { ...free, x: free.x + (snaps[0]?.shift ?? 0), y: free.y + (snaps[1]?.shift ?? 0) };
}

function sized(from, side, shift, lines, reach, keepsShape) {
  const free = pointOn(from, side).map((at, axis) => at + shift[axis]);
  const snaps = free.map((at, axis) => (side[axis] && !from.degrees ? snap([at], lines[axis], reach) : null));
  const further = Math.abs(shift[0]) / from.width > Math.abs(shift[1]) / from.height ? 0 : 1;
  const leads = keepsShape ? further : null;
  showGuides(snaps.map((found, axis) => (leads === null || leads === axis ? found : null)));
  return resized(from, side, free.map((at, axis) => at + (snaps[axis]?.shift ?? 0)), SMALLEST, leads);
}

function spun(from, start, point, snaps) {
  const [x, y] = centre(from);
  const [before, after] = [start, point].map(([px, py]) => Math.atan2(py - y, px - x) * 180 / Math.PI);
  const degrees = (from.degrees + after - before + 900) % 360 - 180;
  return { ...from, degrees: snaps ? snapAngle(degrees) : rounded(degrees) };
}

// Alt turns snapping off, and Shift lets a corner change the box's proportions.
function drag(down, whenClicked) {
  const [from, start, gesture] = [box, onSheet(down), {}];
  const lines = snapLines(selection.draft, selection.index);
  const { side } = down.target;
  const letterHeight = side?.[0] && side[1] ? chosenLayer().text?.size : null;
  isDragging = true;
  follow(down, view, (event) => {
    if (!isDragging) return;
    const point = onSheet(event);
    const shift = point.map((at, axis) => at - start[axis]);
    const reach = event.altKey ? -1 : REACH / pixelsPerMm();
    if (down.target === knob) change(from, spun(from, start, point, !event.altKey), gesture);
    else if (!side) change(from, moved(from, shift, lines, reach), gesture);
    else change(from, sized(from, side, shift, lines, reach, side[0] && side[1] && !event.shiftKey), gesture, letterHeight);
  }, (hasMoved) => {
    isDragging = false;
    showGuides();
    if (!hasMoved) whenClicked();
    if (!frame.hidden) frame.focus({ preventScroll: true });
  });
}

view.onpointerdown = (down) => {
  if (!selection.draft) return;
  if (document.body.classList.contains("ganged")) {
    pan(down);
    return;
  }
  const found = layerAt(selection.draft, onSheet(down), REACH / pixelsPerMm());
  const chooseFound = () => (found === null ? choose(selection.index, false) : choose(found));
  const canEdit = down.button === 0 && !byId("controls").inert;
  const area = (index) => selection.draft.boxes[index].width * selection.draft.boxes[index].height;
  const isOnSmaller = down.target === frame && found !== null && area(found) < area(selection.index);
  if (canEdit && frame.contains(down.target) && !isOnSmaller) {
    drag(down, down.target === frame ? chooseFound : () => {});
  } else if (canEdit && found !== null && !isPlacedByEdition(found) && !isZoomedIn()) {
    choose(found);
    drag(down, () => {});
  } else {
    pan(down, (hasMoved) => canEdit && !hasMoved && chooseFound());
  }
};

frame.onkeydown = (event) => {
  const step = stepFor(event);
  if (event.key === "Escape") {
    choose(selection.index, false);
    view.focus();
  } else if (event.key === "Delete" || event.key === "Backspace") {
    edit([{ path: ["layers", selection.index] }]);
  } else if (step && event.target === knob) {
    change(box, { ...box, degrees: (box.degrees + step[0] + step[1] + 540) % 360 - 180 }, "box-turn");
  } else if (step && event.target.side) {
    const [width, height] = [box.width, box.height].map((size, axis) => Math.max(size + step[axis], SMALLEST));
    change(selection.draft.boxes[selection.index], { ...box, width, height }, "box-size", chosenLayer().text?.size);
  } else if (step) {
    change(box, { ...box, x: box.x + step[0], y: box.y + step[1] }, "box");
  }
};

view.addEventListener("keydown", (event) => {
  if (event.key !== "Enter" || event.target !== view || !selection.draft) return;
  choose(selection.index);
  frame.focus({ preventScroll: true });
});
