// Downloading the recipe's files, or those for the rest of its plot.

import { post, unpacked } from "./api.js";
import { button, byId, download, element } from "./dom.js";
import { textOf } from "./messages.js";
import { emit, settledText, shownSheet } from "./session.js";

// In ms: the same request within this time is the second half of a double click.
const DOUBLE_CLICK = 600;

// The requests that are under way, or have only just been made.
const recent = new Set();

export async function exportFiles(moment = {}, stopping = new AbortController()) {
  const request = { text: await settledText(), sheet: shownSheet(), ...moment };
  const key = JSON.stringify(request);
  if (recent.has(key)) return;
  recent.add(key);
  const began = performance.now();
  const busy = element("p", { className: "busy" }, "Writing the files… ", button("Cancel", () => stopping.abort()));
  byId("busy").after(busy);
  let wait = 0;
  try {
    const { header, buffer, start } = await unpacked(await post("export", request, stopping.signal));
    download(header.name, buffer.slice(start));
    emit("notice", [`Downloaded ${header.name}.`, ...header.remarks.map(textOf)].join(" "));
    wait = began + DOUBLE_CLICK - performance.now();
  } finally {
    busy.remove();
    setTimeout(() => recent.delete(key), wait);
  }
}
