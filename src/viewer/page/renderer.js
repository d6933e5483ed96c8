// Draws a frame: the sun's shadow map, the model, its shadow on the floor, and toon outlines.

import { DepthImage, Program, UNITS } from "./gl.js";
import { add, ballAround, dot, frame, parallel, scale, unit } from "./math.js";
import { Model, brightness, contrasting } from "./model.js";
import { PALETTE_SIZE, PROGRAMS } from "./shaders.js";

/** @typedef {import("./camera.js").Camera} Camera */
/** @typedef {import("./math.js").Ball} Ball */
/** @typedef {(draw: import("./model.js").Draw) => boolean} Filter */

/** The most pixels along a side of the canvas. The outlines' depth image has twice as many. */
const LONGEST_SIDE = 4096;

/** @type {Filter} */
const isOpaque = ({ material }) => material.opacity >= 1;

/** @type {Filter} */
const isSolid = (draw) => isOpaque(draw) && !draw.primitive.is_lines;

export class Renderer {
  /** @type {Model | undefined} */
  #model;

  /** @param {HTMLCanvasElement} canvas */
  constructor(canvas) {
    const gl = canvas.getContext("webgl2", { alpha: false });
    if (!gl) throw new Error("this browser has no WebGL2, which the preview needs");
    this.canvas = canvas;
    this.gl = gl;
    this.surface = new Program(gl, PROGRAMS.surface);
    this.depth = new Program(gl, PROGRAMS.depth);
    this.floor = new Program(gl, PROGRAMS.floor);
    this.outline = new Program(gl, PROGRAMS.outline);
    this.shadows = new DepthImage(gl, true);
    this.relief = new DepthImage(gl, false);
    gl.enable(gl.DEPTH_TEST);
    // Of two things in one place the later shows, as flat work expects.
    gl.depthFunc(gl.LEQUAL);
    gl.enable(gl.BLEND);
    gl.blendFunc(gl.ONE, gl.ONE_MINUS_SRC_ALPHA);
  }

  /** @param {import("./server.js").Packet} packet */
  load(packet) {
    this.#model?.dispose();
    this.#model = new Model(this.gl, packet);
  }

  /** @type {(camera: Camera, isToon: boolean) => void} */
  draw(camera, isToon) {
    const { gl, canvas } = this;
    const model = this.#model;
    if (!model) return;
    const { scene } = model;
    const [min, max] = scene.bounds ?? [camera.target, camera.target];
    const ball = ballAround([min, max]);
    this.#resize();
    const light = this.#castShadows(model, camera, ball);
    const shared = { camera: camera.matrix(ball), ...light };
    if (isToon) {
      this.relief.begin(2 * canvas.width, 2 * canvas.height);
      this.depth.use(shared);
      model.draw(this.depth, isSolid);
    }
    gl.bindFramebuffer(gl.FRAMEBUFFER, null);
    gl.viewport(0, 0, canvas.width, canvas.height);
    gl.clearColor(...scene.background, 1);
    gl.clear(gl.COLOR_BUFFER_BIT | gl.DEPTH_BUFFER_BIT);
    gl.depthMask(false);
    if (scene.ground && camera.eye[1] > min[1]) {
      this.floor.use({
        ...shared,
        disc: [ball.center[0], min[1], ball.center[2], 3 * ball.radius],
      });
      gl.drawArrays(gl.TRIANGLE_STRIP, 0, 4);
    }
    const { right, up, back } = camera.frame;
    const look = { eye: camera.eye, toCamera: [...right, ...up, ...back], isToon };
    this.surface.use({ ...shared, ...look, ...toonBands(scene, back, [min, max]) });
    gl.depthMask(true);
    model.draw(this.surface, isOpaque);
    gl.depthMask(false);
    model.draw(this.surface, (draw) => !isOpaque(draw));
    gl.depthMask(true);
    if (isToon) this.#drawOutlines(scene, camera, ball);
  }

  #resize() {
    const { canvas } = this;
    const density = Math.min(
      devicePixelRatio,
      2,
      LONGEST_SIDE / Math.max(canvas.clientWidth, canvas.clientHeight),
    );
    const [width, height] = [canvas.clientWidth, canvas.clientHeight].map(
      (side) => Math.ceil(side * density) || 1,
    );
    if (canvas.width !== width || canvas.height !== height)
      Object.assign(canvas, { width, height });
  }

  /**
   * Fills the shadow map, and gives the uniforms for reading it.
   * @type {(model: Model, camera: Camera, ball: Ball) => import("./gl.js").Uniforms}
   */
  #castShadows(model, camera, ball) {
    const { gl } = this;
    const { right, up, back } = camera.frame;
    const sun = parallel(ball, frame(unit(add(add(scale(right, -0.52), up, 0.62), back, 0.6))));
    const side = this.canvas.height > 600 ? 2048 : 1024;
    this.shadows.begin(side, side);
    this.depth.use({ camera: sun });
    model.draw(this.depth, (draw) => isSolid(draw) && !model.scene.unlit);
    gl.activeTexture(gl.TEXTURE0 + UNITS.shadows);
    gl.bindTexture(gl.TEXTURE_2D, this.shadows.texture);
    gl.activeTexture(gl.TEXTURE0 + UNITS.image);
    return { sun, shadowTexel: (2 * ball.radius) / side };
  }

  /** @type {(scene: Scene, camera: Camera, ball: Ball) => void} */
  #drawOutlines({ palette }, camera, ball) {
    const { gl, canvas } = this;
    const [darkest] = palette.toSorted((a, b) => brightness(a) - brightness(b));
    this.outline.use({
      pen: darkest ? scale(darkest, 0.55) : contrasting([1, 1, 1]),
      depths: camera.depths(ball),
      reach: Math.max(1, Math.round(canvas.height / 600)),
      pixelAngle: Math.tan((camera.fieldOfView * Math.PI) / 360) / canvas.height,
    });
    gl.bindTexture(gl.TEXTURE_2D, this.relief.texture);
    gl.disable(gl.DEPTH_TEST);
    gl.drawArrays(gl.TRIANGLE_STRIP, 0, 4);
    gl.enable(gl.DEPTH_TEST);
  }
}

/**
 * `depthBands` is the plane equation that runs from 0 at the model's back to 1 at its front.
 * @type {(scene: Scene, back: Vec3, bounds: [Vec3, Vec3]) => import("./gl.js").Uniforms}
 */
function toonBands(scene, back, [min, max]) {
  const palette = scene.palette.slice(0, PALETTE_SIZE);
  const depth = back.reduce(
    (sum, part, axis) => sum + Math.abs(part) * (max[axis] - min[axis]),
    1e-30,
  );
  const slope = scale(back, 1 / depth);
  const plane = [...slope, 0.5 - dot(slope, add(min, max)) / 2];
  return {
    palette: palette.flat(),
    bands: palette.length,
    depthBands: scene.bands_by_depth ? plane : [0, 0, 0, 0],
  };
}
