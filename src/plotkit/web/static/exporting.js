// Downloading the recipe's files, or those for the rest of its plot.

import { post, unpacked } from "./api.js";
import { button, byId, download, element } from "./dom.js";
import { emit, settledText, shownSheet } from "./session.js";

export async function exportFiles(moment = {}, stopping = new AbortController()) {
  const busy = element("p", { className: "busy" }, "Writing the files… ", button("Cancel", () => stopping.abort()));
  byId("busy").after(busy);
  try {
    const text = await settledText();
    const { header, buffer, start } = await unpacked(await post("export", { text, sheet: shownSheet(), ...moment }, stopping.signal));
    download(header.name, buffer.slice(start));
    emit("notice", [`Downloaded ${header.name}.`, ...header.remarks].join(" "));
  } finally {
    busy.remove();
  }
}
