// Building elements and wording figures. Users' text only ever becomes text nodes.

export const byId = (id) => document.getElementById(id);

export function element(tag, properties = {}, ...children) {
  const node = Object.assign(document.createElement(tag), properties);
  node.append(...children.filter(Boolean));
  return node;
}

export function button(label, onclick, properties = {}) {
  return element("button", { type: "button", onclick, ...properties }, label);
}

// A button that shows only a sign.
export function signButton(sign, label, onclick, properties = {}) {
  return button(sign, onclick, { className: "bare", title: label, ariaLabel: label, ...properties });
}

export function download(name, content) {
  const href = URL.createObjectURL(new Blob([content]));
  element("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

// Follows a pressed pointer until it is let go. `end` learns whether it moved at all.
export function follow(down, target, move, end = () => {}) {
  let moved = false;
  const listening = new AbortController();
  const { signal } = listening;
  target.setPointerCapture(down.pointerId);
  target.addEventListener("pointermove", (event) => {
    moved ||= Math.hypot(event.clientX - down.clientX, event.clientY - down.clientY) > 3;
    if (moved) move(event);
  }, { signal });
  target.addEventListener("lostpointercapture", () => {
    listening.abort();
    end(moved);
  }, { signal });
}

export const rounded = (number, places = 1) => Number(number.toFixed(places));
export const grouped = (number) => Math.round(number).toLocaleString("en");
export const counted = (number, thing) => `${grouped(number)} ${thing}${number === 1 ? "" : "s"}`;

export function clock(seconds) {
  const whole = Math.round(seconds);
  const pad = (number) => String(Math.floor(number)).padStart(2, "0");
  return `${Math.floor(whole / 3600)}:${pad((whole / 60) % 60)}:${pad(whole % 60)}`;
}

export function roughly(seconds) {
  const minutes = Math.round(seconds / 60);
  if (seconds < 100) return `${Math.round(seconds)} s`;
  if (minutes < 60) return `${minutes} min`;
  const hours = `${Math.floor(minutes / 60)} h`;
  return minutes % 60 ? `${hours} ${minutes % 60} min` : hours;
}
