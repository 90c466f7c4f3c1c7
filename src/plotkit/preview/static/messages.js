// Showing a message: the server's, which has its text, key and fixes, or an Error, or plain text.

import { button } from "./dom.js";
import { edit } from "./session.js";

export const textOf = (message) => message.text ?? message.message ?? message;

// Its words, and a button for each way out of it that a control offers.
export function showMessage(message) {
  return [textOf(message), ...(message.fixes ?? []).map(({ label, edits }) => button(label, () => edit(edits, null)))];
}
