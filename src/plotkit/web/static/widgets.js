// One row of controls for a field of the schema. `field` has its path, its description,
// `get` and `set` for its value, and `watch` to run something whenever the recipe changes.

import { element } from "./dom.js";

const idOf = (field, part = "") => ["control", ...field.path, part].filter((p) => p !== "").join("-");
export const titleOf = (name) => String(name).replaceAll("_", " ").replace(/^./, (c) => c.toUpperCase());

export function row(field, label = titleOf(field.path.at(-1)), inputs = inputsFor(field)) {
  const caption = element("label", { htmlFor: inputs[0].id }, ...[label].flat());
  const holder = element("div", { className: "inputs" }, ...inputs);
  return element("div", { className: "row", title: field.about ?? "" }, caption, holder);
}

export function inputsFor(field) {
  if (field.kind === "boolean") return [checkbox(field)];
  if (field.kind === "color") return [picker(field)];
  if (field.choices.length && !field.list && field.kind !== "seed") return menu(field);
  return field.slider ? [slider(field), textBox(field)] : [textBox(field)];
}

// What is being typed or dragged is left alone.
function bind(field, input, update) {
  field.watch(() => document.activeElement === input && input.dataset.busy || update(field.get()));
  input.addEventListener("input", () => { input.dataset.busy = "yes"; });
  for (const type of ["change", "blur"]) input.addEventListener(type, () => delete input.dataset.busy);
  return input;
}

export function checkbox(field) {
  const input = element("input", { type: "checkbox", id: idOf(field) });
  input.onchange = () => field.set(input.checked);
  return bind(field, input, (value) => { input.checked = value; });
}

function picker(field) {
  const input = element("input", { type: "color", id: idOf(field) });
  input.oninput = () => field.set(input.value);
  return bind(field, input, (value) => { input.value = value; });
}

function menu(field) {
  const input = element("select", { id: idOf(field) });
  const own = element("input", { type: "text", hidden: true, ariaLabel: "Another value" });
  own.placeholder = { paper: "200x150mm", font: "my-font.ttf" }[field.kind] ?? "sides";
  own.onchange = () => own.value && field.set(own.value);
  input.onchange = () => {
    own.hidden = input.value !== "other";
    if (own.hidden) field.set(input.value || null);
  };
  if (field.default === null) input.add(new Option("not set", ""));
  for (const choice of field.choices) input.add(new Option(choice));
  if (field.kind !== "choice") input.add(new Option("other"));
  return [bind(field, input, (value) => {
    own.hidden = value === null || field.choices.includes(value);
    own.value = own.hidden ? "" : value;
    input.value = own.hidden ? value ?? "" : "other";
  }), own];
}

export function slider(field) {
  const [low, high] = field.slider;
  const whole = field.kind === "integer";
  // Counts that span decades slide on a log scale, in two significant digits.
  const log = low > 0 && high / low > 100;
  const step = whole && !log || high - low > 20 ? 1 : high - low > 0.7 ? 0.01 : 0.002;
  const [min, max] = log ? [low, high].map(Math.log10) : [low, high];
  const input = element("input", { type: "range", id: idOf(field), min, max, step: log ? 0.05 : step });
  input.oninput = () => field.set(Number(log ? (10 ** input.value).toPrecision(2) : input.value));
  return bind(field, input, (value) => {
    const number = [value].flat().at(-1) ?? (low + high) / 2;
    input.value = log ? Math.log10(number) : number;
    input.ariaValueText = asText(value) || "not set";
  });
}

export function textBox(field) {
  const lines = field.kind === "text" && field.list;
  const id = idOf(field, field.slider ? "value" : "");
  const input = lines ? element("textarea", { id, rows: 2 }) : element("input", { id, type: "text" });
  input.placeholder = "not set";
  if (field.slider) input.ariaLabel = `${titleOf(field.path.at(-1))}, exact value`;
  input.onchange = () => field.set(lines && input.value ? input.value.split("\n") : input.value.trim() || null);
  return bind(field, input, (value) => { input.value = lines && value ? value.join("\n") : asText(value); });
}

function asText(value) {
  if (typeof value === "number") return String(Number(value.toFixed(4)));
  if (!Array.isArray(value)) return value ?? "";
  if (value.length === 1 && !Array.isArray(value[0])) return asText(value[0]);
  if (value.length > 2 && value.every((n, k) => n === value[0] + k)) return `${value[0]}..${value.at(-1)}`;
  return value.length ? JSON.stringify(value).replaceAll(",", ", ") : "";
}
