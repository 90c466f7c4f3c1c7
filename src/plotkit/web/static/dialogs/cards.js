// Grids of small pictures, which fill in one by one.

import { post, sheetFrom } from "../api.js";
import { element } from "../dom.js";
import { paintInk } from "../sheet/ink.js";

// Painted larger than it shows, so that fine lines keep their true weight.
const PIXELS = 960;
const AT_ONCE = 3;
// A layer with little ink would vanish, so it is painted at least this many pixels wide.
const [FEW_POINTS, BOLD] = [3000, 2.5];

export function card(label, picture, onclick, title = "") {
  picture.className = "picture";
  return element("div", { className: "card" }, element("button", { className: "choose", onclick, title }, picture, element("span", {}, label)));
}

// `request` is what to ask the server for. Once it is drawn, the card has its `sheet`.
export function waitingCard(label, request, choose) {
  const made = card(label, element("canvas", { width: 1, height: 1 }), () => choose(made));
  made.classList.add("waiting");
  return Object.assign(made, { request });
}

export const grid = (cards, className = "") => element("div", { className: `cards ${className}` }, ...cards);

export function fillIn(cards, signal, whenDrawn = () => {}) {
  const queue = cards.filter(({ sheet }) => !sheet).values();
  for (let k = 0; k < AT_ONCE; k++) drawFrom(queue, signal, whenDrawn);
}

async function drawFrom(queue, signal, whenDrawn) {
  for (const each of queue) {
    try {
      each.sheet = await sheetFrom(await post("thumbnail", each.request, signal));
      paint(each.querySelector("canvas"), each.sheet);
      whenDrawn(each);
    } catch (error) {
      if (signal.aborted) return;
      each.firstChild.disabled = true;
      each.title = error.message;
    }
    each.classList.remove("waiting");
  }
}

function paint(canvas, sheet) {
  const scale = PIXELS / Math.max(...sheet.size);
  const [large, layerInk] = [0, 1].map(() => new OffscreenCanvas(...sheet.size.map((side) => Math.ceil(side * scale))).getContext("2d"));
  for (const layer of sheet.layers) {
    layerInk.reset();
    layerInk.scale(scale, scale);
    const width = layer.pointCount < FEW_POINTS ? Math.max(layer.width, BOLD / scale) : layer.width;
    paintInk(layerInk, { ...layer, width }, 0, layer.pointCount, scale);
    large.globalCompositeOperation = sheet.dark ? "screen" : "multiply";
    large.drawImage(layerInk.canvas, 0, 0);
  }
  [canvas.width, canvas.height] = [large.canvas.width / 2, large.canvas.height / 2];
  const context = Object.assign(canvas.getContext("2d"), { fillStyle: sheet.paper, imageSmoothingQuality: "high" });
  context.fillRect(0, 0, canvas.width, canvas.height);
  context.drawImage(large.canvas, 0, 0, canvas.width, canvas.height);
  for (const layer of sheet.layers) delete layer.points;
}
