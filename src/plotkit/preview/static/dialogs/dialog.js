// A window over the page.

import { button, element } from "../dom.js";

/**
 * Its `closed` signal ends whatever was started for it.
 * @param {string} title
 * @param {Node[]} content
 * @param {{className?: string, tools?: Node[], actions?: Node[] | null}} options
 */
export function openDialog(title, content, { className = "", tools = [], actions = null } = {}) {
  const closing = new AbortController();
  const opener = document.activeElement.id;
  const close = button("Close", () => dialog.close());
  const dialog = element("dialog", { className, ariaLabel: title, closed: closing.signal },
    element("div", { className: "title" }, element("h2", {}, title), ...tools, close),
    element("div", { className: "content" }, ...content),
    actions && element("div", { className: "actions" }, ...actions));
  dialog.onclose = () => {
    closing.abort();
    dialog.remove();
    if (opener) document.getElementById(opener)?.focus();
  };
  dialog.addEventListener("pointerdown", (event) => event.target === dialog && dialog.close());
  document.body.append(dialog);
  dialog.showModal();
  return dialog;
}
