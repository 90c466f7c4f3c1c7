// Where a visit starts, and a new sheet from what the artist has.

import { chooseFiles, startSheet } from "./adding.js";
import { design, start } from "./api.js";
import { askForName, listDesigns, showDesigns } from "./dialogs/designs.js";
import { openDialog } from "./dialogs/dialog.js";
import { pickExample } from "./dialogs/pickers.js";
import { button, byId, element } from "./dom.js";
import { currentText, on, reported } from "./session.js";
import { openDesign, openExample, work } from "./work.js";

const welcome = byId("welcome");

function askForWords() {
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
  ["A name or logo", "filled with one line", "monogram", askForWords],
  ["A curve", "Sierpiński's, as one closed line", "bulb-and-classic", reported(() => startSheet("curve"))],
  ["A stack", "of curves, in several pens", "stack", reported(() => startSheet("stack"))],
  ["A chaos game", "a fractal in dots", "gasket", reported(() => startSheet("chaos"))],
  ["A surprise", "from a lucky seed", "folds", reported(() => startSheet("surprise"))],
  ["An example", "to make your own", "medallion", pickExample],
];

function ways(whenChosen) {
  return element("div", { className: "ways" }, ...WAYS.map(([label, about, example, action]) => {
    const words = element("span", {}, element("b", {}, label));
    words.dataset.about = about;
    return element("button", { ariaLabel: label, title: about, onclick() { whenChosen(); action(); } },
      element("img", { src: `examples/${example}.webp`, alt: "" }), words);
  }));
}

byId("new").onclick = () => {
  const dialog = openDialog("New sheet", [ways(() => dialog.close())], { className: "narrow" });
};

byId("designs").onclick = reported(() => showDesigns(ways));
byId("file").onclick = () => askForName({ name: design.name, key: work.key, opened: work.opened });

addEventListener("hashchange", () => location.reload());

// A reload goes on where the tab was. A new tab is offered whatever there is in the folder.
export const begin = reported(async () => {
  const place = new URLSearchParams(location.hash.slice(1));
  if (place.has("design") && await openDesign(place.get("design"), place.get("work"))) return;
  const { saved, unsaved } = await listDesigns();
  const [example, { given }] = [place.get("example"), start];
  const isGiven = !example && given && await openDesign(given);
  if (!isGiven) await openExample(example ?? "starter");
  const hasOffer = isGiven ? unsaved.some(({ name }) => name === given) : saved.length + unsaved.length > 0;
  if (hasOffer && !example) await showDesigns(ways);
  if (!isGiven && work.example === "starter") {
    welcome.append(ways(() => {}));
    welcome.hidden = false;
  }
});

on("draft", () => { welcome.hidden ||= (work.example !== "starter" || currentText() !== work.origin) && !document.querySelector("#view:active"); });
