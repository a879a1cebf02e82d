// Every state that the design has had, for undo and redo.

const MOST_STEPS = 500;
// Edits of one field that follow each other sooner than this are one step.
const PAUSE_MILLISECONDS = 900;

export class History {
  /** @type {OpenDesign[]} */
  #states = [];
  #index = -1;
  #gesture = "";
  #time = 0;

  get canUndo() {
    return this.#index > 0;
  }

  get canRedo() {
    return this.#index < this.#states.length - 1;
  }

  /**
   * @param {OpenDesign} state
   * @param {string} gesture what made it; empty if it is always a step of its own
   * @param {boolean} isHeld whether a drag goes on, which is one step however slow
   */
  record(state, gesture, isHeld) {
    const last = this.#states[this.#index];
    if (last?.text === state.text && last.files === state.files && last.name === state.name) return;
    const isSoon = isHeld || performance.now() - this.#time < PAUSE_MILLISECONDS;
    const goesOn = gesture && gesture === this.#gesture && isSoon;
    this.#states = [...this.#states.slice(0, this.#index + (goesOn ? 0 : 1)), state];
    this.#states = this.#states.slice(-MOST_STEPS);
    this.#index = this.#states.length - 1;
    this.#gesture = gesture;
    this.#time = performance.now();
  }

  /** The next edit starts a step. */
  seal() {
    this.#gesture = "";
  }

  /** @param {1 | -1} way */
  step(way) {
    if (!(way < 0 ? this.canUndo : this.canRedo)) return undefined;
    this.seal();
    this.#index += way;
    return this.#states[this.#index];
  }
}
