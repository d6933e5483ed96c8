// What is drawn over the model: its labels, and the handles that drag its params.

import { stepOf } from "./controls.js";
import { add, clamp, cross, css, dot, unit } from "./math.js";
import { contrasting } from "./model.js";

/** @typedef {import("./camera.js").Camera} Camera */

/**
 * A handle as it was when the user took it, and its place from the pointer.
 * @typedef {{ index: number, handle: Handle, offset: Vec2 }} Grip
 */

/** From a handle's middle to the tip of an arrow, in pixels. */
const ARROW = 17;

/** The sine of the angle under which a plane counts as seen edge on. */
const EDGE_ON = 0.17;

/** Beyond this many, labels would only slow the page. */
const MAX_LABELS = 2000;

/** @type {(tag: string, attributes: Record<string, string | number>, text?: string) => SVGElement} */
function shape(tag, attributes, text = "") {
  const element = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, String(value));
  element.textContent = text;
  return element;
}

/** @type {(element: SVGElement, camera: Camera, point: Vec3) => void} */
function place(element, camera, point) {
  const isInFront = camera.pixelsPerUnit(point) > 0;
  element.style.display = isInFront ? "" : "none";
  if (isInFront) element.setAttribute("transform", `translate(${camera.project(point)})`);
}

/**
 * How many pixels a point moves for each unit of a direction.
 * @type {(camera: Camera, point: Vec3, direction: Vec3) => Vec2}
 */
function onScreen(camera, point, direction) {
  const little = 1 / (camera.pixelsPerUnit(point) * (Math.hypot(...direction) || 1));
  const [[x, y], [toX, toY]] = [point, add(point, direction, little)].map((end) =>
    camera.project(end),
  );
  return [(toX - x) / little, (toY - y) / little];
}

/**
 * A handle with the axes that can be steered from where the eye is. In a plane that is seen edge
 * on, the least move would throw the point far away, so only the axis that shows best is left.
 * @type {(camera: Camera, handle: Handle) => Handle}
 */
function steerable(camera, handle) {
  const sight = unit(add(handle.position, camera.eye, -1));
  const [first, second] = handle.axes.map(({ direction }) => unit(direction));
  if (!second || Math.abs(dot(cross(first, second), sight)) > EDGE_ON) return handle;
  const [hidden, otherHidden] = [first, second].map((axis) => Math.abs(dot(axis, sight)));
  return { ...handle, axes: [handle.axes[hidden <= otherHidden || isNaN(otherHidden) ? 0 : 1]] };
}

/**
 * Where a handle is when its params have these values.
 * @type {(handle: Handle, values: number[]) => Vec3}
 */
const moved = ({ position, axes }, values) =>
  axes.reduce(
    (point, { direction, value }, index) => add(point, direction, values[index] - value),
    position,
  );

/**
 * The values that bring a handle nearest to a place on the screen, found one axis at a time.
 * An axis that points at the eye is held back, or the least move would throw its param to a limit.
 * @type {(camera: Camera, handle: Handle, goal: Vec2, params: (Param | undefined)[]) => number[]}
 */
function solve(camera, handle, goal, params) {
  const values = handle.axes.map(({ value }) => value);
  const limit = (/** @type {number} */ value, /** @type {number} */ index) =>
    clamp(value, ...(params[index]?.range ?? [-Infinity, Infinity]));
  for (let round = 0; round < 40; round++) {
    handle.axes.forEach(({ direction, value }, index) => {
      const point = moved(handle, values);
      const [[x, y], [across, down]] = [camera.project(point), onScreen(camera, point, direction)];
      const stiffness = (0.06 * camera.pixelsPerUnit(point) * Math.hypot(...direction)) ** 2;
      const pull =
        (goal[0] - x) * across + (goal[1] - y) * down - stiffness * (values[index] - value);
      values[index] = limit(
        values[index] + (pull / (across ** 2 + down ** 2 + stiffness) || 0),
        index,
      );
    });
  }
  return values.map((value, index) => {
    const param = params[index];
    const step = param ? (param.step ?? stepOf(param) / 10) : 0;
    const origin = param?.step ? (param.range?.[0] ?? 0) : 0;
    const snapped = step ? origin + Math.round((value - origin) / step) * step : value;
    return limit(Number(snapped.toPrecision(6)), index);
  });
}

export class Overlay {
  /** @type {{ position: Vec3, element: SVGElement }[]} */
  #labels = [];
  /** @type {{ handle: Handle, element: SVGElement }[]} */
  #handles = [];
  /** @type {Grip | undefined} */
  #held;
  /** @type {Param[]} */
  params = [];
  /**
   * The handles of a library's copy show only while its controls do.
   * @type {(param: string) => boolean}
   */
  isFolded = () => false;

  /**
   * @param {{ labels: HTMLElement, handles: HTMLElement }} layers
   * @param {Camera} camera
   * @param {(values: Changes["params"]) => void} set
   */
  constructor(layers, camera, set) {
    this.layers = layers;
    this.camera = camera;
    this.set = set;
    layers.handles.addEventListener("pointerdown", (event) => this.#take(event));
    // On the window, since each new model replaces the handles in mid-drag.
    addEventListener("pointermove", (event) => this.#drag(event));
    for (const end of ["pointerup", "pointercancel"])
      addEventListener(end, () => this.#hold(undefined));
  }

  /** @param {Scene} scene */
  load({ labels, handles, background }) {
    this.#labels = labels.slice(0, MAX_LABELS).map(({ position, text, color }) => ({
      position,
      element: shape("text", { fill: css(color ?? contrasting(background)) }, text),
    }));
    this.layers.labels.replaceChildren(...this.#labels.map(({ element }) => element));
    this.#handles = handles.map((handle) => ({
      handle,
      element: this.#element(handle),
    }));
    this.layers.handles.replaceChildren(...this.#handles.map(({ element }) => element));
    this.#hold(this.#held);
  }

  draw() {
    for (const { position, element } of this.#labels) place(element, this.camera, position);
    for (const { handle, element } of this.#handles) {
      element.classList.toggle("folded", !this.#isShown(handle));
      place(element, this.camera, handle.position);
      const arrows = steerable(this.camera, handle)
        .axes.map(({ direction }) => this.#arrows(handle.position, direction))
        .join("");
      for (const path of element.querySelectorAll("path")) path.setAttribute("d", arrows);
    }
  }

  /** @param {Handle} handle */
  #isShown({ axes }) {
    return axes.some(({ param }) => !this.isFolded(param));
  }

  /** @type {(point: Vec3, direction: Vec3) => string} */
  #arrows(point, direction) {
    const [across, down] = onScreen(this.camera, point, direction);
    const length = Math.hypot(across, down);
    if (!(length > 0.1 * this.camera.pixelsPerUnit(point) * Math.hypot(...direction))) return "";
    return [1 / length, -1 / length]
      .map((sign) => {
        const [x, y] = [across * sign, down * sign];
        const at = (/** @type {number} */ out, side = 0) =>
          `${x * out - y * side} ${y * out + x * side}`;
        return `M${at(7)}L${at(ARROW)}M${at(ARROW - 4, 3)}L${at(ARROW)} ${at(ARROW - 4, -3)}`;
      })
      .join("");
  }

  /** @param {Handle} handle */
  #element(handle) {
    const names = handle.axes.map(({ param }) => param).join(", ");
    const element = shape("g", { class: "handle", "data-params": names });
    element.style.setProperty("--color", css(handle.color));
    element.append(shape("title", {}, names), shape("path", { class: "halo" }), shape("path", {}));
    element.append(
      shape("circle", { class: "dot", r: 4.5 }),
      shape("circle", { class: "reach", r: 11 }),
    );
    return element;
  }

  /**
   * Takes the handle nearest the pointer: where several crowd together, it need not be the top one.
   * @param {PointerEvent} event
   */
  #take(event) {
    const grips = this.#handles.map(({ handle }, index) => {
      const [x, y] = this.camera.project(handle.position);
      return {
        index,
        handle: steerable(this.camera, handle),
        offset: /** @type {Vec2} */ ([x - event.clientX, y - event.clientY]),
      };
    });
    const shown = grips.filter(({ index }) => this.#isShown(this.#handles[index].handle));
    this.#hold(shown.sort((a, b) => Math.hypot(...a.offset) - Math.hypot(...b.offset))[0]);
    event.preventDefault();
  }

  /** @param {Grip | undefined} held */
  #hold(held) {
    this.#held = held;
    this.#handles.forEach(({ element }, index) =>
      element.classList.toggle("held", index === held?.index),
    );
  }

  /** @param {PointerEvent} event */
  #drag({ clientX, clientY }) {
    if (!this.#held) return;
    const { handle, offset } = this.#held;
    const params = handle.axes.map(({ param }) => this.params.find(({ name }) => name === param));
    const values = solve(this.camera, handle, [clientX + offset[0], clientY + offset[1]], params);
    if (values.every(Number.isFinite)) {
      this.set(Object.fromEntries(handle.axes.map(({ param }, index) => [param, values[index]])));
    }
  }
}
