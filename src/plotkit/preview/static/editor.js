// The recipe's text, in a pane that folds away.

import { byId, element } from "./dom.js";
import { on, replaceText } from "./session.js";

const [pane, toggle, box, lines] = ["recipe", "show-recipe", "text", "lines"].map(byId);

function setOpen(open) {
  pane.hidden = !open;
  toggle.ariaExpanded = open;
}

toggle.onclick = () => setOpen(pane.hidden);
box.oninput = () => replaceText(box.value, "typing");

on("text", (text) => {
  if (box.value !== text) box.value = text;
  lines.replaceChildren(...text.split("\n").map((line) => element("div", {}, line)));
});

function mark(line) {
  byId("bad-line")?.removeAttribute("id");
  const bad = lines.children[line - 1];
  if (!bad) return;
  bad.id = "bad-line";
  if (document.activeElement !== box) bad.scrollIntoView({ block: "center" });
}

// Only the text can mend an error in the text.
on("error", (_, { line, passing } = {}) => {
  if (passing) return;
  box.ariaInvalid = true;
  setOpen(true);
  mark(line);
});

on("draft", () => {
  box.ariaInvalid = false;
  mark(null);
});
