// The sheet on the desk. Panning and zooming move the painted picture; it is repainted at rest.

import { byId, element, follow } from "../dom.js";
import { paintMore, paintSheet } from "./painting.js";

const [view, paper, canvas] = ["view", "sheet", "ink"].map(byId);
const ARROWS = { ArrowLeft: [60, 0], ArrowRight: [-60, 0], ArrowUp: [0, 60], ArrowDown: [0, -60] };

let scene = null; // The sheet, how many points of each layer show, and whether travel does.
let camera = { x: 0, y: 0, scale: 1 }; // The sheet's corner in the view, and pixels per mm.
let fitted = true;
let painted = null;
let resting = 0;
let fittingScale = 1;
const cameraWatchers = [];

export const watchCamera = (update) => cameraWatchers.push(update);
export const pixelsPerMm = () => camera.scale;
export const isZoomedIn = () => camera.scale > 1.4 * fittingScale;
export const inView = (x, y) => [camera.x + x * camera.scale, camera.y + y * camera.scale];

export function onSheet({ clientX, clientY }) {
  const { left, top } = view.getBoundingClientRect();
  return [(clientX - left - camera.x) / camera.scale, (clientY - top - camera.y) / camera.scale];
}

export function show(sheet, counts, travel) {
  const before = scene;
  scene = { sheet, counts, travel };
  const grows = before?.sheet === sheet && before.travel === travel
    && counts.every((count, index) => count >= before.counts[index]);
  const whole = counts.every((count, index) => count === sheet.layers[index].pointCount);
  if (grows && !whole) paintOnward(before.counts);
  else if (fitted || String(before.sheet.size) !== String(sheet.size)) fit();
  else paint();
}

function fit() {
  if (!scene) return;
  const [width, height] = scene.sheet.size;
  const scale = Math.max(0.01, Math.min((view.clientWidth - 36) / width, (view.clientHeight - 36) / height));
  const [x, y] = [view.clientWidth - width * scale, view.clientHeight - height * scale].map((n) => Math.round(n / 2));
  camera = { x, y, scale };
  [fitted, fittingScale] = [true, scale];
  paint();
}

// Paints the part of the sheet that is in view, and half a view more all round.
function paint() {
  const { scale, x, y } = camera;
  const [width, height] = scene.sheet.size.map((side) => side * scale);
  const left = Math.max(0, Math.round(-x - view.clientWidth / 2));
  const top = Math.max(0, Math.round(-y - view.clientHeight / 2));
  const across = Math.ceil(Math.max(1, Math.min(width - left, 2 * view.clientWidth)));
  const down = Math.ceil(Math.max(1, Math.min(height - top, 2 * view.clientHeight)));
  const density = Math.max(devicePixelRatio, fitted ? 2 : 1);
  Object.assign(paper.style, { width: `${width}px`, height: `${height}px`, background: scene.sheet.paper });
  Object.assign(canvas.style, { left: `${left}px`, top: `${top}px`, width: `${across}px`, height: `${down}px` });
  [canvas.width, canvas.height] = [across * density, down * density];
  painted = { scale, matrix: [scale, 0, 0, scale, -left, -top].map((n) => n * density) };
  paintSheet(canvas, scene.sheet, painted.matrix, scene.counts, scene.travel);
  showSeams(scene.sheet);
  place();
}

function paintOnward(from) {
  scene.sheet.layers.forEach((layer, index) => {
    if (from[index] < scene.counts[index]) paintMore(canvas, layer, painted.matrix, from[index], scene.counts[index], scene.travel);
  });
}

// Where a poster is cut into pages.
function showSeams({ seams = [], size }) {
  byId("seams").replaceChildren(...seams.map((box, index) => {
    const [left, top, width, height] = box.map((mm, axis) => `${100 * mm / size[axis % 2]}%`);
    const seam = element("div", {}, element("span", {}, String(index + 1)));
    Object.assign(seam.style, { left, top, width, height });
    return seam;
  }));
}

function place() {
  paper.style.transform = `translate(${camera.x}px, ${camera.y}px) scale(${camera.scale / painted.scale})`;
  for (const update of cameraWatchers) update();
}

function move(dx, dy, factor = 1) {
  if (!scene) return;
  camera = { x: camera.x + dx, y: camera.y + dy, scale: camera.scale * factor };
  const reach = Math.min(view.clientWidth, view.clientHeight) / 2;
  painted.drift = (painted.drift ?? 0) + Math.hypot(dx, dy);
  const allPainted = canvas.offsetWidth >= paper.offsetWidth && canvas.offsetHeight >= paper.offsetHeight;
  fitted = false;
  place();
  clearTimeout(resting);
  if (camera.scale !== painted.scale || (!allPainted && painted.drift > reach / 4)) resting = setTimeout(paint, 150);
}

function zoom(factor, x = view.clientWidth / 2, y = view.clientHeight / 2) {
  factor = Math.min(120, Math.max(0.05, camera.scale * factor)) / camera.scale;
  move((x - camera.x) * (1 - factor), (y - camera.y) * (1 - factor), factor);
}

view.addEventListener("wheel", (event) => {
  event.preventDefault();
  const box = view.getBoundingClientRect();
  const speed = event.ctrlKey ? 0.01 : event.deltaMode ? 0.05 : 0.002;
  zoom(Math.exp(-event.deltaY * speed), event.clientX - box.left, event.clientY - box.top);
}, { passive: false });

export function pan(down, end) {
  let last = down;
  follow(down, view, (event) => {
    move(event.clientX - last.clientX, event.clientY - last.clientY);
    last = event;
  }, end);
}

view.onkeydown = (event) => {
  if (event.ctrlKey || event.metaKey || event.defaultPrevented) return;
  if (event.key in ARROWS) move(...ARROWS[event.key]);
  else if (event.key === "+" || event.key === "=") zoom(1.5);
  else if (event.key === "-") zoom(1 / 1.5);
  else if (event.key === "0") fit();
  else return;
  event.preventDefault();
};
byId("zoom-fit").onclick = fit;
byId("zoom-in").onclick = () => zoom(1.5);
byId("zoom-out").onclick = () => zoom(1 / 1.5);
new ResizeObserver(() => fitted && fit()).observe(view);
