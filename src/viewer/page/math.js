// Vectors, and the two matrices that a camera needs.

/** @type {(a: Vec3, b: Vec3, amount?: number) => Vec3} */
export const add = (a, b, amount = 1) => [
  a[0] + b[0] * amount,
  a[1] + b[1] * amount,
  a[2] + b[2] * amount,
];

/** @type {(a: Vec3, amount: number) => Vec3} */
export const scale = (a, amount) => add([0, 0, 0], a, amount);

/** @type {(a: Vec3, b: Vec3) => number} */
export const dot = (a, b) => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];

/** @type {(a: Vec3, b: Vec3) => Vec3} */
export const cross = (a, b) => [
  a[1] * b[2] - a[2] * b[1],
  a[2] * b[0] - a[0] * b[2],
  a[0] * b[1] - a[1] * b[0],
];

/** @type {(a: Vec3) => Vec3} */
export const unit = (a) => scale(a, 1 / Math.hypot(...a));

/** @type {(value: number, least: number, most: number) => number} */
export const clamp = (value, least, most) => Math.min(Math.max(value, least), most);

/** @typedef {{ right: Vec3, up: Vec3, back: Vec3 }} Frame */

/**
 * The upright frame of an eye that lies in a unit direction from what it looks at.
 * @type {(back: Vec3) => Frame}
 */
export function frame(back) {
  const right = unit(cross(Math.abs(back[1]) < 1 - 1e-9 ? [0, 1, 0] : [0, 0, -1], back));
  return { right, up: cross(back, right), back };
}

/** @typedef {{ center: Vec3, radius: number }} Ball */

/** @type {(bounds: [Vec3, Vec3]) => Ball} */
export function ballAround([min, max]) {
  return { center: scale(add(min, max), 0.5), radius: Math.hypot(...add(max, min, -1)) / 2 || 1 };
}

/**
 * A row of a matrix, which gives `amount` times the distance from `origin` along `axis`.
 * @type {(axis: Vec3, origin: Vec3, amount: number, offset?: number) => number[]}
 */
const row = (axis, origin, amount, offset = 0) => [
  ...scale(axis, amount),
  offset - dot(axis, origin) * amount,
];

/**
 * Matrices are row by row. `focal` is the scale across and up, and `depths` the near and far.
 * @type {(eye: Vec3, frame: Frame, focal: Vec2, depths: Vec2) => number[]}
 */
export function perspective(eye, { right, up, back }, focal, [near, far]) {
  const depth = row(back, eye, (far + near) / (near - far), (2 * far * near) / (near - far));
  return [...row(right, eye, focal[0]), ...row(up, eye, focal[1]), ...depth, ...row(back, eye, -1)];
}

/**
 * A parallel view that just holds a ball.
 * @type {(ball: Ball, frame: Frame) => number[]}
 */
export function parallel({ center, radius }, { right, up, back }) {
  return [
    ...[right, up, scale(back, -1)].flatMap((axis) => row(axis, center, 1 / radius)),
    0,
    0,
    0,
    1,
  ];
}

/** @type {(color: Vec3) => string} */
export const css = (color) => `rgb(${color.map((channel) => channel * 255).join(" ")})`;
