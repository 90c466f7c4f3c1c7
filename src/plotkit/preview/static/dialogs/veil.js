// @ts-check
// A photo with a veil over all but its sitters. Places on it are percentages of the whole photo.

import { element } from "../dom.js";

/** @typedef {import("./touches.js").Point} Point */
/** @typedef {[number, number, number, number]} Frame Left, top, right and bottom. */

/** @type {Frame} */
const WHOLE = [0, 0, 100, 100];
// The veil has a colour that few photos have, so that it shows on white walls and on black coats.
const [COLOR, OPACITY] = ["#2f7fd6", 0.66];
// The veil is kept on this many pixels along the photo's longer side.
const PIXELS = 1200;
// A closer view shows this share of the crop's size on each side of it.
const ROOM = 0.08;

/** @param {string} url */
export async function loadImage(url) {
  const image = Object.assign(new Image(), { src: url });
  await image.decode();
  return image;
}

/** @param {HTMLCanvasElement} canvas */
const contextOf = (canvas) => /** @type {CanvasRenderingContext2D} */ (canvas.getContext("2d", { willReadFrequently: true }));

export class VeiledPhoto {
  /** What is on show, which the owner puts on the page. @type {HTMLElement} */
  node;
  /** The part of the photo that is on show. */
  view = WHOLE;
  #veil;
  #crop = element("div", { className: "cropped", hidden: true });
  #ring = element("div", { className: "ring", hidden: true });
  #whole;

  /** @param {HTMLImageElement} photo */
  constructor(photo) {
    this.tallness = photo.height / photo.width;
    const [width, height] = [photo.width, photo.height].map((side) => Math.ceil(side * PIXELS / Math.max(photo.width, photo.height)));
    this.#veil = element("canvas", { width, height });
    this.#veil.style.opacity = OPACITY;
    this.#whole = element("div", {}, Object.assign(photo, { alt: "", draggable: false }), this.#veil, this.#crop, this.#ring);
    this.node = element("div", { className: "veiled" }, this.#whole);
    this.zoomTo(null);
  }

  /** With no matte, everything is veiled. @param {HTMLImageElement | null} matte @param {Frame | null} crop */
  showMatte(matte, crop) {
    const [context, { width, height }] = [contextOf(this.#veil), this.#veil];
    context.clearRect(0, 0, width, height);
    if (matte) context.drawImage(matte, 0, 0, width, height);
    const pixels = context.getImageData(0, 0, width, height);
    for (let at = 0; at < pixels.data.length; at += 4) pixels.data[at + 3] = 255 - pixels.data[at];
    context.putImageData(pixels, 0, 0);
    Object.assign(context, { globalCompositeOperation: "source-in", fillStyle: COLOR }).fillRect(0, 0, width, height);
    context.globalCompositeOperation = "source-over";
    const [left, top, right, bottom] = crop ?? WHOLE;
    this.#crop.hidden = !crop;
    this.#crop.style.inset = `${top}% ${100 - right}% ${100 - bottom}% ${left}%`;
  }

  /** Show a stroke at once, before the server has the true matte. @param {import("./touches.js").Stroke} stroke */
  showStroke({ verb, radius, points }) {
    const [context, { width, height }] = [contextOf(this.#veil), this.#veil];
    const globalCompositeOperation = verb === "paint" ? "destination-out" : "source-over";
    Object.assign(context, { globalCompositeOperation, strokeStyle: COLOR, lineWidth: radius * width / 50, lineCap: "round", lineJoin: "round" });
    context.beginPath();
    context.moveTo(points[0][0] * width / 100 + 0.01, points[0][1] * height / 100); // A line of no length leaves no dot.
    for (const [x, y] of points) context.lineTo(x * width / 100, y * height / 100);
    context.stroke();
    context.globalCompositeOperation = "source-over";
  }

  /** @param {Point | null} point @param {number} radius With none, it is a small sight for a click. */
  showRing(point, radius) {
    this.#ring.hidden = !point;
    if (point) Object.assign(this.#ring.style, { left: `${point[0]}%`, top: `${point[1]}%`, width: radius ? `${2 * radius}%` : "" });
  }

  /** @param {Frame | null} crop */
  zoomTo(crop) {
    const grow = (/** @type {Frame} */ frame) => frame.map((edge, side) => edge + ROOM * (edge - frame[(side + 2) % 4]));
    this.view = crop ? /** @type {Frame} */ (grow(crop).map((edge) => Math.min(Math.max(edge, 0), 100))) : WHOLE;
    const [left, top, right, bottom] = this.view;
    const [width, height] = [right - left, bottom - top];
    this.node.style.setProperty("--shape", String(width / height / this.tallness));
    const percent = (/** @type {number} */ share) => `${100 * share}%`;
    Object.assign(this.#whole.style, { left: percent(-left / width), top: percent(-top / height), width: percent(100 / width), height: percent(100 / height) });
  }

  /** @param {Point} point */
  isVeiled([x, y]) {
    const [across, down] = [[x, this.#veil.width], [y, this.#veil.height]].map(([at, side]) => Math.min(Math.floor(at * side / 100), side - 1));
    return contextOf(this.#veil).getImageData(across, down, 1, 1).data[3] > 127;
  }

  /** @param {PointerEvent} event */
  pointAt({ clientX, clientY }) {
    const { left, top, width, height } = this.#whole.getBoundingClientRect();
    return this.keepInView([100 * (clientX - left) / width, 100 * (clientY - top) / height]);
  }

  /** @param {number[]} point */
  keepInView(point) {
    return /** @type {Point} */ (point.map((at, axis) => Math.min(Math.max(at, this.view[axis]), this.view[axis + 2])));
  }
}
