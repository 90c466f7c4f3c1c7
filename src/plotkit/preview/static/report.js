// What the plot costs.

import { byId, clock, element, grouped, roughly } from "./dom.js";
import { showMessage } from "./messages.js";
import { on } from "./session.js";

byId("total").textContent = "Timing the plot…";

on("plotted", ({ stats, plotter, notes, tiles }) => {
  byId("total").textContent = `${roughly(stats.seconds)} to plot${tiles ? `, on ${tiles} pages` : ""}`;
  byId("status").replaceChildren(`Estimated for the ${plotter}.`, ...notes.flatMap((note) => [" ", ...showMessage(note)]));
  const all = stats.layers.length > 1 ? [...stats.layers, { ...stats, name: "Total" }] : stats.layers;
  byId("figures").tBodies[0].replaceChildren(...all.map((layer) => {
    const ink = `${(layer.pen_down_mm / 1000).toFixed(1)} m`;
    const cells = [layer.name, grouped(layer.pen_lifts), ink, clock(layer.seconds)];
    return element("tr", {}, ...cells.map((cell) => element("td", {}, cell)));
  }));
});
