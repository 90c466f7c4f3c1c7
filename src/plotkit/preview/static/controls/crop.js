// Cropping a photo by dragging on a small copy of it. The crop is a box in percentages.
// With `auto`, the box is the frame that it came to.

import { ask } from "../api.js";
import { button, element, follow, rounded } from "../dom.js";
import { edit, reported } from "../session.js";
import { pointOn, resized } from "../sheet/boxes.js";
import { boxWithHandles, stepFor } from "../sheet/handles.js";
import { valueAt } from "./form.js";
import { row, shownValue } from "./widgets.js";

const WHOLE = { x: 0, y: 0, width: 100, height: 100, degrees: 0 };
const SMALLEST = 4;
const clamp = (value, low, high) => Math.min(Math.max(value, low), high);

// The last photo fetched, since the panel is often rebuilt for the same one.
let last = { name: null };

export function cropper(field) {
  const name = valueAt([...field.path.slice(0, -1), "image"]);
  const image = element("img", { alt: `The whole of ${name}`, draggable: false });
  const [frame, hole] = [boxWithHandles(`${field.id}-box`, "the crop"), element("div")];
  const area = element("div", { className: "crop" }, image, element("div", { className: "veil" }, hole), frame);
  let [box, size, isDragging] = [WHOLE, null, false];

  function show(latest) {
    box = latest;
    const style = { left: `${box.x}%`, top: `${box.y}%`, width: `${box.width}%`, height: `${box.height}%` };
    for (const node of [frame, hole]) Object.assign(node.style, style);
  }

  function refresh() {
    if (isDragging || !size) return;
    const inPercent = (part, index) => (typeof part === "string" ? parseFloat(part) : 100 * part / size[index % 2]);
    const [x, y, width, height] = shownValue(field)?.map(inPercent) ?? [0, 0, 100, 100];
    show({ x, y, width, height, degrees: 0 });
  }

  function change(to, gesture) {
    const [width, height] = [to.width, to.height].map((side) => clamp(side, SMALLEST, 100));
    show({ ...to, width, height, x: clamp(to.x, 0, 100 - width), y: clamp(to.y, 0, 100 - height) });
    edit([{ path: field.path, value: [box.x, box.y, width, height].map((part) => `${rounded(part)}%`) }], gesture);
  }

  function pointAt({ clientX, clientY }) {
    const { left, top, width, height } = image.getBoundingClientRect();
    return [(clientX - left) / width, (clientY - top) / height].map((share) => clamp(100 * share, 0, 100));
  }

  area.onpointerdown = (down) => {
    const [from, start, gesture] = [box, pointAt(down), {}];
    const isNew = !down.target.side && (down.target !== frame || !shownValue(field));
    isDragging = true;
    follow(down, area, (event) => {
      if (!area.isConnected) return;
      const point = pointAt(event);
      const [dx, dy] = point.map((at, axis) => at - start[axis]);
      const drawn = { ...WHOLE, x: Math.min(start[0], point[0]), y: Math.min(start[1], point[1]), width: Math.abs(dx), height: Math.abs(dy) };
      if (isNew) change(drawn, gesture);
      else if (down.target.side) change(resized(from, down.target.side, point, SMALLEST), gesture);
      else change({ ...from, x: from.x + dx, y: from.y + dy }, gesture);
    }, () => { isDragging = false; });
  };

  frame.onkeydown = (event) => {
    const step = stepFor(event);
    if (!step) return;
    const { side } = event.target;
    const corner = () => pointOn(box, side).map((at, axis) => Math.min(at + step[axis], 100));
    change(side ? resized(box, side, corner(), SMALLEST) : { ...box, x: box.x + step[0], y: box.y + step[1] }, field.id);
  };

  reported(async () => {
    if (last.name !== name) last = { name, ...await ask("picture", { name }) };
    [image.src, size] = [last.url, last.size];
    refresh();
  })();
  const reset = button("Whole photo", () => field.set(null), { id: field.id, ariaLabel: "Whole photo" });
  field.watch(() => {
    reset.disabled = !shownValue(field);
    refresh();
  });
  show(WHOLE);
  return [area, row(field, [reset], "by dragging")];
}
