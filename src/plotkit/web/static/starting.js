// A new sheet, from what the artist has.

import { chooseFiles, startSheet } from "./adding.js";
import { start } from "./api.js";
import { openDialog } from "./dialogs/dialog.js";
import { pickExample } from "./dialogs/pickers.js";
import { button, byId, element } from "./dom.js";
import { currentText, on, reported } from "./session.js";

const welcome = byId("welcome");

function askForName() {
  const words = element("textarea", { id: "new-words", rows: 2, placeholder: "Zoë", autofocus: true });
  const fill = button("Fill these words", reported(async () => {
    await startSheet("name", words.value);
    dialog.close();
  }), { className: "primary" });
  const logo = button("Choose a logo…", () => {
    dialog.close();
    chooseFiles("logo");
  });
  words.onkeydown = (event) => {
    if (event.key !== "Enter" || event.shiftKey) return;
    event.preventDefault();
    fill.click();
  };
  const content = element("div", { className: "choices" }, element("label", { htmlFor: words.id }, "A name, or a few words"), words);
  const hint = element("span", { className: "quiet" }, "A logo is an SVG or a PNG.");
  const dialog = openDialog("A name or logo", [content], { className: "narrow", actions: [hint, logo, fill] });
}

const WAYS = [
  ["A photo", "as an engraving, a line or dots", "engraving", () => chooseFiles("photo")],
  ["A name or logo", "filled with one line", "monogram", askForName],
  ["A surprise", "from a lucky seed", "folds", reported(() => startSheet("surprise"))],
  ["An example", "to make your own", "medallion", pickExample],
];

function ways(whenChosen) {
  return element("div", { className: "ways" }, ...WAYS.map(([label, about, example, action]) => {
    const words = element("span", {}, element("b", {}, label), element("small", { className: "quiet" }, about));
    return element("button", { ariaLabel: label, onclick() { whenChosen(); action(); } },
      element("img", { src: `examples/${example}.webp`, alt: "" }), words);
  }));
}

byId("new").onclick = () => {
  const dialog = openDialog("New sheet", [ways(() => dialog.close())], { className: "narrow" });
};

if (!start.saved) {
  welcome.append(ways(() => {}));
  welcome.hidden = false;
  on("draft", () => { welcome.hidden ||= currentText() !== start.text && !document.querySelector("#view:active"); });
}
