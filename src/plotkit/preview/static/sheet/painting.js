// Painting whole layers so that their tone is true at any size.

import { paintInk, paintTravel } from "./ink.js";

// A browser gives a line its true weight only from about this many pixels wide.
const THINNEST = 1.5;
const MOST_PIXELS = 14e6;

const [fine, oneInk] = [0, 1].map(() => document.createElement("canvas"));

// `matrix` takes mm to the canvas's pixels. Thin pens are painted larger, and scaled down.
export function paintSheet(canvas, sheet, matrix, counts, travel = false) {
  const thinnest = Math.min(...sheet.layers.map((layer) => layer.width)) * matrix[0];
  const most = Math.sqrt(MOST_PIXELS / (canvas.width * canvas.height));
  const zoom = 2 ** Math.max(0, Math.min(Math.ceil(Math.log2(THINNEST / thinnest)), Math.floor(Math.log2(most))));
  const target = zoom > 1 ? fine : canvas;
  [target.width, target.height] = [canvas.width * zoom, canvas.height * zoom];
  const mixes = new Set(sheet.layers.map((layer) => layer.color)).size > 1;
  if (mixes) [oneInk.width, oneInk.height] = [target.width, target.height];
  const context = target.getContext("2d");
  sheet.layers.forEach((layer, index) => {
    if (!counts[index]) return;
    if (mixes) oneInk.getContext("2d").reset();
    paintMore(mixes ? oneInk : target, layer, matrix.map((n) => n * zoom), 0, counts[index], travel);
    if (!mixes) return;
    context.globalCompositeOperation = sheet.dark ? "screen" : "multiply";
    context.drawImage(oneInk, 0, 0);
  });
  context.globalCompositeOperation = "source-over";
  if (zoom > 1) shrink(fine, canvas);
}

// By halves, since Firefox and Safari skip pixels in any larger step.
function shrink(from, canvas) {
  const isLast = from.width === 2 * canvas.width;
  const half = isLast ? canvas : [fine, oneInk].find((other) => other !== from);
  [half.width, half.height] = [from.width / 2, from.height / 2];
  half.getContext("2d").drawImage(from, 0, 0, half.width, half.height);
  if (!isLast) shrink(half, canvas);
}

export function paintMore(canvas, layer, matrix, from, to, travel) {
  const context = canvas.getContext("2d");
  context.setTransform(...matrix);
  paintInk(context, layer, from, to, matrix[0]);
  if (travel) paintTravel(context, layer, from, to, matrix[0]);
}
