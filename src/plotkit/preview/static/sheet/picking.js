// Finding the layer at a point of the sheet.

import { holds } from "./boxes.js";

function hasInkNear({ points, offsets, width }, [x, y], reach) {
  const most = (reach + width / 2) ** 2;
  for (let stroke = 0; stroke + 1 < offsets.length; stroke++) {
    const last = offsets[stroke + 1] - 1;
    for (let k = offsets[stroke]; k <= last; k++) {
      const next = Math.min(k + 1, last);
      const [px, py] = [x - points[2 * k], y - points[2 * k + 1]];
      const [dx, dy] = [points[2 * next] - points[2 * k], points[2 * next + 1] - points[2 * k + 1]];
      const along = Math.min(1, Math.max(0, (px * dx + py * dy) / (dx * dx + dy * dy || 1)));
      if ((px - along * dx) ** 2 + (py - along * dy) ** 2 <= most) return true;
    }
  }
  return false;
}

// The topmost with ink there, or else the one with the smallest box round it. Null for none.
export function layerAt({ layers, boxes }, point, reach) {
  const inked = layers.findLast((layer) => layer.owner !== null && hasInkNear(layer, point, reach));
  if (inked) return inked.owner;
  const area = (index) => boxes[index].width * boxes[index].height;
  const around = [...boxes.keys()].filter((index) => boxes[index] && holds(boxes[index], point));
  return around.reverse().sort((a, b) => area(a) - area(b))[0] ?? null;
}
