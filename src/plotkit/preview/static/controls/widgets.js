// The inputs for one field of a form, and the rows and folds that they stand in.

import { button, element } from "../dom.js";

const opened = new Set();
const OWN_VALUES = { paper: "200x150mm", font: "my-font.ttf" };

export function row(field, inputs = inputsFor(field), aside = field.unit) {
  const caption = element("label", { htmlFor: inputs[0].id }, field.label, aside && " ", aside && element("small", {}, aside));
  const holder = element("div", { className: "inputs" }, ...inputs);
  const className = inputs[0].type === "checkbox" ? "row tick" : "row";
  // A menu has "automatic" among its choices.
  const toggle = field.mayBeAuto && (inputs[0].tagName === "INPUT" || field.kind === "row") && autoToggle(field);
  return element("div", { className, title: field.about ?? "" }, element("div", { className: "caption" }, caption, toggle), holder);
}

// What a control shows: its value, or what "auto" came to.
export const shownValue = (field) => (field.isAuto?.() ? field.settled() ?? null : field.get());

// Turning it off keeps the value that it came to.
function autoToggle(field) {
  const automatic = field.auto && field.default !== "auto" ? "auto" : null;
  const toggle = button("auto", () => field.set(field.isAuto() ? shownValue(field) : automatic), {
    id: `${field.id}-auto`, className: "auto", title: "Let plotkit choose this",
  });
  toggle.append(element("span", { className: "spoken" }, ` for ${field.label}`));
  field.watch(() => toggle.setAttribute("aria-pressed", field.isAuto()));
  return toggle;
}

export function fold(title, content, key = title) {
  const summary = element("summary", { id: `fold-${key.replaceAll(" ", "-")}` }, title);
  const details = element("details", { open: opened.has(key) }, summary, ...content);
  details.ontoggle = () => (details.open ? opened.add(key) : opened.delete(key));
  return details;
}

export function section(title, actions, ...content) {
  const heading = element("div", { className: "title" }, element("h2", {}, title), ...actions);
  return element("section", {}, heading, ...content);
}

export function inputsFor(field) {
  if (field.kind === "boolean") return [checkbox(field)];
  if (field.kind === "color") return [colorPicker(field)];
  if (field.choices.length && !field.list && field.kind !== "seed") return menu(field);
  return field.slider ? [slider(field), textBox(field)] : [textBox(field)];
}

// What is being typed or dragged is left alone.
function bind(field, input, update) {
  field.watch(() => (document.activeElement === input && input.dataset.typing) || update(field.choices?.includes("auto") ? field.get() : shownValue(field)));
  input.addEventListener("input", () => { input.dataset.typing = "yes"; });
  for (const type of ["change", "blur"]) input.addEventListener(type, () => delete input.dataset.typing);
  return input;
}

export function checkbox(field) {
  const input = element("input", { type: "checkbox", id: field.id });
  input.onchange = () => field.set(input.checked);
  return bind(field, input, (value) => { input.checked = value; });
}

function colorPicker(field) {
  const input = element("input", { type: "color", id: field.id });
  input.oninput = () => field.set(input.value);
  return bind(field, input, (value) => { input.value = value; });
}

// A paper may also be any size, which is typed beside the menu.
export function menu(field) {
  const input = element("select", { id: field.id });
  const own = element("input", { type: "text", id: `${field.id}-own`, hidden: true, ariaLabel: `${field.label}, your own` });
  own.placeholder = OWN_VALUES[field.kind] ?? "";
  own.onchange = () => own.value && field.set(own.value);
  input.onchange = () => {
    own.hidden = input.value !== "other";
    if (own.hidden) field.set(input.value || null);
  };
  if (field.default === null) input.add(new Option(field.unset, ""));
  field.choices.forEach((choice, index) => {
    const name = field.kind === "paper" ? choice[0].toUpperCase() + choice.slice(1) : field.names?.[index];
    input.add(new Option(name ?? choice, choice));
  });
  if (field.kind in OWN_VALUES) input.add(new Option("Your own…", "other"));
  const nameOf = (choice) => field.names?.[field.choices.indexOf(choice)];
  return [bind(field, input, (value) => {
    const outcome = value === "auto" && field.settled?.() !== "auto" && nameOf(field.settled?.());
    const automatic = [...input.options].find((option) => option.value === "auto");
    if (automatic) automatic.text = outcome ? `auto: ${outcome}` : nameOf("auto") ?? "auto";
    own.hidden = value === null || field.choices.includes(value) || !(field.kind in OWN_VALUES);
    if (document.activeElement !== own) own.value = own.hidden ? "" : value;
    input.value = own.hidden ? value ?? "" : "other";
  }), own];
}

// Shows the value, and opens pictures to choose another from.
export function chooser(field, pick) {
  const input = button("", () => pick(field), { id: field.id, className: "chooser", ariaHasPopup: "dialog" });
  field.watch(() => {
    const value = field.get();
    input.textContent = typeof value === "number" ? `${value} sides` : value ?? field.unset;
    input.ariaLabel = `${field.label}: ${input.textContent}`;
  });
  return input;
}

export function slider(field) {
  const [low, high] = field.slider;
  // Counts that span decades slide on a log scale, in two significant digits.
  const log = low > 0 && high / low > 100;
  const fine = high - low > 0.7 ? 0.01 : 0.002;
  const step = field.kind === "integer" || high - low > 20 ? 1 : fine;
  const [min, max] = log ? [low, high].map(Math.log10) : [low, high];
  const input = element("input", { type: "range", id: field.id, min, max, step: log ? 0.05 : step });
  input.oninput = () => field.set(Number(log ? (10 ** input.value).toPrecision(2) : input.value));
  return bind(field, input, (value) => {
    const number = [value].flat().at(-1) ?? (field.unset === "none" ? low : (low + high) / 2);
    input.value = log ? Math.log10(number) : number;
    input.ariaValueText = value === null ? field.unset : `${asText(value)} ${field.unit}`.trim();
  });
}

export function textBox(field) {
  const lines = field.kind === "text" && field.list;
  const id = field.slider ? `${field.id}-value` : field.id;
  const input = lines ? element("textarea", { id, rows: 1 }) : element("input", { id, type: "text" });
  input.placeholder = field.unset;
  if (field.slider) input.ariaLabel = `${field.label}, exact value`;
  input.onchange = () => field.set(lines && input.value ? input.value.split("\n") : input.value.trim() || null);
  // All of its lines show, wrapped ones too.
  const grow = () => {
    if (!lines) return;
    input.style.height = "auto";
    if (input.scrollHeight) input.style.height = `${input.scrollHeight + 2}px`;
  };
  input.addEventListener("input", grow);
  return bind(field, input, (value) => {
    input.value = lines && value ? value.join("\n") : asText(value);
    grow();
  });
}

function asText(value) {
  if (typeof value === "number") return String(Number(value.toFixed(4)));
  if (!Array.isArray(value)) return String(value ?? "").replace(/\.0%$/, "%");
  if (value.length === 1 && !Array.isArray(value[0])) return asText(value[0]);
  if (value.length > 3 && value.every((n, k) => n === value[0] + k)) return `${value[0]}..${value.at(-1)}`;
  if (value.every((item) => typeof item === "number")) return value.join(",");
  return JSON.stringify(value).replaceAll(",", ", ");
}
