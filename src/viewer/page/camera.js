// A camera that orbits, pans and zooms, by mouse or by touch.

import { add, ballAround, clamp, dot, frame, perspective, scale, unit } from "./math.js";

/** Stopping short of the pole lets the azimuth still say which way is up. */
const STEEPEST = Math.PI / 2 - 1e-3;

/** The share of the view that a framed model's box fills. */
const FILL = 0.94;

export class Camera {
  /** @type {Vec3} */
  target = [0, 0, 0];
  distance = 1;
  azimuth = 0;
  elevation = 0;
  /** Vertical, in degrees. */
  fieldOfView = 24;

  /** @type {Map<number, Vec2>} */
  #pointers = new Map();

  /**
   * @param {HTMLCanvasElement} canvas
   * @param {() => void} moved
   */
  constructor(canvas, moved) {
    this.canvas = canvas;
    canvas.addEventListener("contextmenu", (event) => event.preventDefault());
    canvas.addEventListener("pointerdown", (event) => {
      canvas.setPointerCapture(event.pointerId);
      this.#pointers.set(event.pointerId, [event.clientX, event.clientY]);
    });
    canvas.addEventListener("lostpointercapture", (event) =>
      this.#pointers.delete(event.pointerId),
    );
    canvas.addEventListener("pointermove", (event) => this.#drag(event) && moved());
    canvas.addEventListener(
      "wheel",
      (event) => {
        event.preventDefault();
        const pixels = event.deltaY * (event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? 1 : 30);
        this.#zoom(Math.exp(clamp(pixels, -200, 200) / 700), [event.offsetX, event.offsetY]);
        moved();
      },
      { passive: false },
    );
  }

  get frame() {
    const level = Math.cos(this.elevation);
    return frame([
      Math.sin(this.azimuth) * level,
      Math.sin(this.elevation),
      Math.cos(this.azimuth) * level,
    ]);
  }

  get eye() {
    return add(this.target, this.frame.back, this.distance);
  }

  /** @returns {Vec2} */
  get #focal() {
    const up = 1 / Math.tan((this.fieldOfView * Math.PI) / 360);
    return [(up * this.canvas.clientHeight) / this.canvas.clientWidth, up];
  }

  /**
   * Takes the view that a scene asks for.
   * @param {Scene} scene
   */
  adopt({ camera }) {
    const [x, y, z] = unit(camera.direction);
    this.azimuth = Math.atan2(x, z);
    this.elevation = clamp(Math.asin(clamp(y, -1, 1)), -STEEPEST, STEEPEST);
    this.fieldOfView = camera.field_of_view;
    if (camera.frame) this.fit(camera.frame);
    this.target = camera.target ?? this.target;
    const placed = camera.eye && Math.hypot(...add(camera.eye, this.target, -1));
    this.distance = (placed || this.distance) / camera.zoom;
  }

  /**
   * Frames a box from the present direction.
   * @param {[Vec3, Vec3]} bounds
   */
  fit(bounds) {
    const { center, radius } = ballAround(bounds);
    const { right, up, back } = this.frame;
    const [across, high] = this.#focal;
    const needs = [0, 1, 2, 3, 4, 5, 6, 7].map((bits) => {
      const corner = add(
        [bounds[bits & 1][0], bounds[(bits >> 1) & 1][1], bounds[bits >> 2][2]],
        center,
        -1,
      );
      const reach = Math.max(
        Math.abs(dot(corner, right)) * across,
        Math.abs(dot(corner, up)) * high,
      );
      return reach / FILL + dot(corner, back);
    });
    this.target = center;
    this.distance = Math.max(...needs, radius * 1.2);
  }

  /**
   * The near and far planes that hold a ball and its shadow.
   * @param {import("./math.js").Ball} ball
   * @returns {Vec2}
   */
  depths({ center, radius }) {
    const middle = dot(add(this.eye, center, -1), this.frame.back);
    const far = Math.max(middle + 3 * radius, radius);
    return [Math.max(middle - 3 * radius, this.distance / 100, far / 1e5), far];
  }

  /** @param {import("./math.js").Ball} ball */
  matrix(ball) {
    return perspective(this.eye, this.frame, this.#focal, this.depths(ball));
  }

  /**
   * The pixels that one unit covers at a point. Negative behind the eye.
   * @param {Vec3} point
   */
  pixelsPerUnit(point) {
    return (
      (this.#focal[1] * this.canvas.clientHeight) /
      2 /
      dot(add(this.eye, point, -1), this.frame.back)
    );
  }

  /**
   * A point's place on the canvas.
   * @param {Vec3} point
   * @returns {Vec2}
   */
  project(point) {
    const { right, up } = this.frame;
    const offset = scale(add(point, this.eye, -1), this.pixelsPerUnit(point));
    return [
      this.canvas.clientWidth / 2 + dot(offset, right),
      this.canvas.clientHeight / 2 - dot(offset, up),
    ];
  }

  /** @param {PointerEvent} event */
  #drag({ pointerId, clientX, clientY, buttons, shiftKey }) {
    const last = this.#pointers.get(pointerId);
    if (!last) return false;
    const [across, down] = [clientX - last[0], clientY - last[1]];
    const other = [...this.#pointers].find(([id]) => id !== pointerId)?.[1];
    if (other) {
      const gap = (/** @type {Vec2} */ [x, y]) => Math.hypot(x - other[0], y - other[1]) + 1;
      this.#pan(across / 2, down / 2);
      this.distance *= gap(last) / gap([clientX, clientY]);
    } else if (buttons > 1 || shiftKey) {
      this.#pan(across, down);
    } else {
      this.azimuth -= across / 160;
      this.elevation = clamp(this.elevation + down / 160, -STEEPEST, STEEPEST);
    }
    this.#pointers.set(pointerId, [clientX, clientY]);
    return true;
  }

  /** @type {(across: number, down: number) => void} */
  #pan(across, down) {
    const { right, up } = this.frame;
    const size = 1 / this.pixelsPerUnit(this.target);
    this.target = add(add(this.target, right, -across * size), up, down * size);
  }

  /**
   * Keeps what is under the pointer in its place.
   * @type {(factor: number, at: Vec2) => void}
   */
  #zoom(factor, [x, y]) {
    this.#pan(
      (x - this.canvas.clientWidth / 2) * (factor - 1),
      (y - this.canvas.clientHeight / 2) * (factor - 1),
    );
    this.distance *= factor;
  }
}
