// Drawing a box to the margins, the page's centre and the other layers' boxes.

import { bounds } from "./boxes.js";

const ends = ([low, high]) => [low, (low + high) / 2, high];

// For x and for y: where a box may snap to, in mm.
export function snapLines({ size, recipe, boxes }, chosen) {
  const others = boxes.filter((box, index) => box && index !== chosen).map(bounds);
  const { margin } = recipe.page;
  return [0, 1].map((axis) => [[margin, size[axis] - margin], ...others.map((box) => box[axis])].flatMap(ends));
}

// The least shift that puts one of the places on a line, or null if none is within reach.
export function snap(places, lines, reach) {
  const shifts = places.flatMap((place) => lines.map((line) => ({ line, shift: line - place })));
  const best = shifts.reduce((a, b) => (Math.abs(b.shift) < Math.abs(a.shift) - 1e-6 ? b : a));
  return Math.abs(best.shift) <= reach ? best : null;
}

export const snapBox = (box, lines, reach) => bounds(box).map((span, axis) => snap(ends(span), lines[axis], reach));

export function snapAngle(degrees) {
  const nearest = Math.round(degrees / 15) * 15;
  return Math.abs(nearest - degrees) < 4 ? nearest : Math.round(degrees);
}
