// Putting the page together. Each module listens to the session for what it shows.

import "./selection.js";
import "./notices.js";
import "./report.js";
import "./editor.js";
import "./controls/panel.js";
import "./sheet/playback.js";
import "./sheet/placing.js";
import { explore } from "./dialogs/explore.js";
import { openExport } from "./dialogs/export.js";
import { setUpMachine } from "./dialogs/machine.js";
import { pickExample } from "./dialogs/pickers.js";
import { byId } from "./dom.js";
import { startPlot } from "./plotting.js";
import { save } from "./saving.js";
import { history, isChanging, on, redo, reported, undo } from "./session.js";
import { begin } from "./starting.js";

const actions = { undo, redo, explore, examples: pickExample, export: openExport, plot: startPlot, machine: reported(setUpMachine) };
for (const [id, action] of Object.entries(actions)) {
  byId(id).onclick = () => action();
}

function showSteps() {
  byId("undo").disabled = !history.canUndo && !isChanging();
  byId("redo").disabled = !history.canRedo;
}
on("text", showSteps);
on("state", showSteps);

addEventListener("keydown", (event) => {
  if (!(event.ctrlKey || event.metaKey)) return;
  // A control that is being typed in keeps its own undo.
  const steps = event.target.dataset.typing ? {} : { z: event.shiftKey ? redo : undo, y: redo };
  const action = { s: save, ...steps }[event.key.toLowerCase()];
  if (!action) return;
  event.preventDefault();
  if (event.target.dataset.typing) event.target.dispatchEvent(new Event("change"));
  action();
});

begin();
