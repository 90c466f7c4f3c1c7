// Grids of small pictures, which fill in one by one.

import { ask, post, sheetFrom } from "../api.js";
import { element } from "../dom.js";
import { paintSheet } from "../sheet/painting.js";

const PIXELS = 360;
const AT_ONCE = 3;
const BLANK = "data:image/svg+xml,<svg xmlns='http://www.w3.org/2000/svg'/>";
// A layer with little ink would vanish, so it is painted at least this many pixels wide.
const [FEW_POINTS, BOLD] = [3000, 1.1];

export function card(label, picture, onclick, title = "") {
  picture.className = "picture";
  return element("div", { className: "card" }, element("button", { className: "choose", onclick, title }, picture, element("span", {}, label)));
}

// `request` is what to ask the server for. Once it is drawn, the card has its `sheet`.
export function waitingCard(label, request, choose, route = "thumbnail") {
  const made = card(label, element("canvas", { width: 1, height: 1 }), () => choose(made));
  made.classList.add("waiting");
  return Object.assign(made, { request, route });
}

// The same for a design or a star, whose picture the server keeps.
export function keptCard(label, { name, text, seed = 0 }, choose) {
  const made = card(label, element("img", { alt: "", src: BLANK }), choose);
  made.classList.add("waiting");
  return Object.assign(made, { request: { name, text, seed } });
}

export function paintKept(cards, signal) {
  const queue = cards.values();
  const paintNext = async () => {
    for (const each of queue) {
      try {
        each.querySelector("img").src = (await ask("design-picture", each.request, signal)).url;
      } catch (error) {
        if (signal.aborted) return;
        each.title = error.message;
      }
      each.classList.remove("waiting");
    }
  };
  for (let k = 1; k < AT_ONCE; k++) paintNext();
}

export const grid = (cards, className = "") => element("div", { className: `cards ${className}` }, ...cards);

export function fillIn(cards, signal, whenDrawn = () => {}) {
  const queue = cards.filter(({ sheet }) => !sheet).values();
  for (let k = 0; k < AT_ONCE; k++) drawFrom(queue, signal, whenDrawn);
}

async function drawFrom(queue, signal, whenDrawn) {
  for (const each of queue) {
    try {
      each.sheet = await sheetFrom(await post(each.route, each.request, signal));
      paintSmall(each.querySelector("canvas"), each.sheet);
      delete each.sheet.layers;
      whenDrawn(each);
    } catch (error) {
      if (signal.aborted) return;
      each.firstChild.disabled = true;
      each.title = error.message;
    }
    each.classList.remove("waiting");
  }
}

export function paintSmall(canvas, sheet, pixels = PIXELS) {
  const scale = pixels / Math.max(...sheet.size);
  const bolder = (layer) => (layer.pointCount < FEW_POINTS ? { ...layer, width: Math.max(layer.width, BOLD / scale) } : layer);
  const layers = sheet.layers.map(bolder);
  [canvas.width, canvas.height] = sheet.size.map((side) => Math.ceil(side * scale));
  paintSheet(canvas, { ...sheet, layers }, [scale, 0, 0, scale, 0, 0], layers.map((layer) => layer.pointCount));
  const context = Object.assign(canvas.getContext("2d"), { fillStyle: sheet.paper, globalCompositeOperation: "destination-over" });
  context.resetTransform();
  context.fillRect(0, 0, canvas.width, canvas.height);
}
