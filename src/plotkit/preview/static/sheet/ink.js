// Painting a stretch of a layer's points on a canvas whose units are mm.

const TRAVEL = "#ff2d95";
// Browsers take more than linear time over one long path.
const PATH_POINTS = 600;

// How many of the sorted values are at most the limit.
export function countUpTo(values, limit) {
  let [low, high] = [0, values.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (values[middle] <= limit) low = middle + 1;
    else high = middle;
  }
  return low;
}

export function paintInk(context, layer, from, to, pixelsPerMm) {
  const { points, offsets, width } = layer;
  // A dot under three pixels wide looks the same as a square of its area, which is far quicker.
  const side = width * pixelsPerMm < 3 ? width * 0.93 : 0;
  Object.assign(context, { strokeStyle: layer.color, fillStyle: layer.color, lineWidth: width });
  Object.assign(context, { lineCap: "round", lineJoin: "round" });
  // A point this near to the last one changes nothing that shows.
  const step = Math.min(width / 4, 0.5 / pixelsPerMm);
  context.beginPath();
  let waiting = 0;
  for (let stroke = countUpTo(offsets, from) - 1; offsets[stroke] < to; stroke++) {
    const [first, end] = [offsets[stroke], offsets[stroke + 1]];
    const start = Math.max(first, from - 1);
    let [x, y] = [points[2 * start], points[2 * start + 1]];
    const span = Math.abs(points[2 * end - 2] - x) + Math.abs(points[2 * end - 1] - y);
    if (side && end - first <= 2 && span < 0.06) {
      context.fillRect(x - side / 2, y - side / 2, side, side);
      continue;
    }
    context.moveTo(x, y);
    if (end - first === 1) context.lineTo(x + 0.01, y);
    const last = Math.min(end, to) - 1;
    for (let k = start; k <= last; k++) {
      const isNear = Math.abs(points[2 * k] - x) + Math.abs(points[2 * k + 1] - y) < step;
      if (isNear && k < last) continue;
      x = points[2 * k];
      y = points[2 * k + 1];
      if (k > start) context.lineTo(x, y);
      if (++waiting > PATH_POINTS) {
        context.stroke();
        context.beginPath();
        context.moveTo(x, y);
        waiting = 0;
      }
    }
  }
  context.stroke();
}

export function paintTravel(context, { points, offsets }, from, to, pixelsPerMm) {
  Object.assign(context, { strokeStyle: TRAVEL, lineWidth: 0.6 / pixelsPerMm });
  context.beginPath();
  for (let stroke = countUpTo(offsets, from - 1); offsets[stroke] < to; stroke++) {
    const k = 2 * offsets[stroke];
    context.moveTo(k ? points[k - 2] : 0, k ? points[k - 1] : 0);
    context.lineTo(points[k], points[k + 1]);
  }
  context.stroke();
}
