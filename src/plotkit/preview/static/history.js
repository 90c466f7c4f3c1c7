// Undo and redo, over the recipe's text.

// Changes to one thing that follow each other this quickly, in ms, are one step.
const PAUSE = 700;

export class History {
  #past = [];
  #future = [];
  #last = { gesture: null, time: 0 };

  get canUndo() { return this.#past.length > 0; }
  get canRedo() { return this.#future.length > 0; }

  // `gesture` is a name for what is being changed, or an object that lasts for one drag.
  remember(before, gesture = null, time = performance.now()) {
    const isQuick = typeof gesture === "object" || time - this.#last.time < PAUSE;
    if (!gesture || gesture !== this.#last.gesture || !isQuick) this.#past.push(before);
    [this.#future, this.#last] = [[], { gesture, time }];
  }

  clear() { [this.#past, this.#future, this.#last] = [[], [], { gesture: null, time: 0 }]; }

  undo(now) { return this.#step(this.#past, this.#future, now); }
  redo(now) { return this.#step(this.#future, this.#past, now); }

  #step(from, to, now) {
    this.#last.gesture = null;
    if (!from.length) return now;
    to.push(now);
    return from.pop();
  }
}
