// Downloading the recipe's files, or those for the rest of its plot.

import { post, unpacked } from "./api.js";
import { download } from "./dom.js";
import { hideBusy, showBusy } from "./notices.js";
import { emit, settledText } from "./session.js";

export async function exportFiles(moment = {}, stopping = new AbortController()) {
  try {
    const text = await settledText();
    showBusy("Writing the files…", "Cancel", () => stopping.abort());
    const { header, buffer, start } = await unpacked(await post("export", { text, ...moment }, stopping.signal));
    download(header.name, buffer.slice(start));
    emit("notice", [`Downloaded ${header.name}.`, ...header.remarks].join(" "));
  } finally {
    hideBusy();
  }
}
