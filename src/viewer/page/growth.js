// The controls that every grammar has: the step, with a button that plays the growth, and the seed.

import { Control, create } from "./controls.js";

/** Playing takes about this long, in milliseconds, if deriving keeps up. */
const PLAY_TIME = 3000;
const SLOWEST_STEP = 600;
const FRAME_TIME = 40;
/** A slider of more steps than this moves by whole ones. */
const MAX_FINE_STEPS = 40;

export class RunPanel {
  /** The step at which playing stops; undefined while it is stopped. @type {number | undefined} */
  #goal;
  #step = 0;
  #lastStep = 0;
  #timer = 0;
  #steppedAt = 0;

  /**
   * @param {HTMLElement} element
   * @param {(changes: Partial<Changes>) => void} change
   */
  constructor(element, change) {
    this.change = change;
    const whole = (/** @type {Value} */ value) => Math.max(0, Math.round(Number(value)));
    this.steps = new Control(describe("step", 0, [0, 1]), (value) => {
      this.stop();
      change({ steps: Math.max(0, Number(value)) });
    });
    this.seed = new Control(describe("seed", 0, null), (value) => change({ seed: whole(value) }));
    this.seed.widget.inputs[0].setAttribute("placeholder", "the grammar's");
    this.play = create("button", {
      id: "play",
      textContent: "Play",
      onclick: () => this.#toggle(),
    });
    this.steps.inputs.append(this.play);
    const another = () => change({ seed: Math.floor(Math.random() * 100_000) });
    this.seed.inputs.append(
      create("button", { textContent: "New", title: "Another seed", onclick: another }),
    );
    element.append(this.steps.element, this.seed.element);
  }

  /** @type {(state: State, changes: Changes) => void} */
  show(state, changes) {
    this.#step = changes.steps ?? state.steps;
    // The slider's end never comes closer while the user holds it.
    this.#lastStep = Math.max(
      changes.steps === undefined ? 0 : this.#lastStep,
      state.own_steps,
      this.#step,
      1,
    );
    const slider = describe("step", state.steps, [0, this.#lastStep]);
    if (this.#lastStep <= MAX_FINE_STEPS) slider.step = 0.1;
    this.steps.show(slider, changes.steps);
    this.seed.show(describe("seed", state.seed ?? "", null), changes.seed);
  }

  /** Call it when the model of the present step is shown. */
  advance() {
    if (this.#goal === undefined) return;
    if (this.#step >= this.#goal) return this.stop();
    const stepTime = Math.min(PLAY_TIME / this.#goal, SLOWEST_STEP);
    const taken = performance.now() - this.#steppedAt;
    const frameTime = Math.max(taken, Math.min(FRAME_TIME, stepTime));
    // The growth keeps its pace, but stops at every whole step.
    const reached = Math.ceil(100 * (this.#step + frameTime / stepTime)) / 100;
    const next = Math.min(reached, Math.floor(this.#step) + 1, this.#goal);
    clearTimeout(this.#timer);
    this.#timer = setTimeout(() => this.#go(next), frameTime - taken);
  }

  stop() {
    clearTimeout(this.#timer);
    this.#goal = undefined;
    this.play.textContent = "Play";
  }

  #toggle() {
    if (this.#goal !== undefined) return this.stop();
    this.#goal = this.#lastStep;
    this.play.textContent = "Stop";
    this.#go(this.#step < this.#goal ? this.#justAfter(this.#goal) : 0);
  }

  /** @param {number} goal */
  #justAfter(goal) {
    return Math.min(Math.round(100 * this.#step + 1) / 100, goal);
  }

  /** @param {number} steps */
  #go(steps) {
    this.#steppedAt = performance.now();
    this.change({ steps });
  }
}

/** @type {(name: string, value: Value, range: Vec2 | null) => Param} */
const describe = (name, value, range) => ({ name, doc: "", value, range, step: 1, choices: [] });
