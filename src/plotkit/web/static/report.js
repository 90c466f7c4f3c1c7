// Errors, warnings and figures, beside the recipe's text.

import { byId, clock, element, grouped } from "./dom.js";

const [text, marker, error] = ["text", "bad-line", "error"].map(byId);
let badLine = null;

export function showError(message, line = null) {
  badLine = line;
  error.hidden = !message;
  error.textContent = line ? `Line ${line}: ${message}` : message ?? "";
  text.ariaInvalid = Boolean(message);
  marker.hidden = !line;
  if (line && document.activeElement !== text) text.scrollTop = lineTop() - text.clientHeight / 2;
  placeMarker();
}

const lineTop = () => (badLine - 1) * parseFloat(getComputedStyle(text).lineHeight);
const placeMarker = () => { marker.style.top = `${lineTop() - text.scrollTop}px`; };
text.addEventListener("scroll", placeMarker);

export function showReport({ warnings, stats, plotter }) {
  byId("warnings").replaceChildren(...warnings.map((warning) => element("li", {}, warning)));
  byId("status").textContent = stats ? `Estimated for the ${plotter}.` : "Finding the route…";
  if (!stats) return;
  const all = stats.layers.length > 1 ? [...stats.layers, { ...stats, name: "Total" }] : stats.layers;
  byId("figures").tBodies[0].replaceChildren(...all.map((layer) => {
    const ink = `${(layer.pen_down_mm / 1000).toFixed(1)} m`;
    const cells = [layer.name, grouped(layer.pen_lifts), ink, clock(layer.seconds)];
    return element("tr", {}, ...cells.map((cell) => element("td", {}, cell)));
  }));
}
