// A box with handles, for a layer's place and a photo's crop.

import { element } from "../dom.js";

const SIDES = [[-1, -1], [0, -1], [1, -1], [1, 0], [0, 1], [-1, 1], [-1, 0], [1, 1]];
const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };

// Only the bottom right handle is a stop for Tab. Each handle knows its `side`.
export function boxWithHandles(id, what) {
  const handles = SIDES.map((side) => {
    const handle = element("div", { className: "handle", side });
    const cursor = side[0] && side[1] ? (side[0] === side[1] ? "nwse" : "nesw") : (side[0] ? "ew" : "ns");
    Object.assign(handle.style, { left: `${50 + 50 * side[0]}%`, top: `${50 + 50 * side[1]}%`, cursor: `${cursor}-resize` });
    return handle;
  });
  Object.assign(handles.at(-1), keyStop(`${id}-size`, `Size of ${what}. Arrow keys change it.`));
  const about = `Place of ${what}. Arrow keys move it, and with Shift ten times as far.`;
  return element("div", { className: "box", ...keyStop(id, about) }, ...handles);
}

export const keyStop = (id, ariaLabel) => ({ id, ariaLabel, tabIndex: 0, role: "application" });

// The step that a key asks for, or null.
export function stepFor(event) {
  if (!(event.key in ARROWS) || event.ctrlKey || event.metaKey || event.altKey) return null;
  event.preventDefault();
  return ARROWS[event.key].map((step) => step * (event.shiftKey ? 10 : 1));
}
