// A scene on the graphics card: its buffers, and one instanced draw for each mesh and material.

/**
 * @typedef {object} Draw
 * @property {WebGLVertexArrayObject} arrays
 * @property {Primitive} primitive
 * @property {Material} material
 * @property {number} instances
 */

/** The bytes of one transform. */
const STRIDE = 48;

export class Model {
  /** @type {Draw[]} */
  draws = [];

  /**
   * @param {WebGL2RenderingContext} gl
   * @param {import("./server.js").Packet} packet
   */
  constructor(gl, { scene, numbers, indices }) {
    this.gl = gl;
    this.scene = scene;
    gl.bindVertexArray(null);
    this.buffers = [gl.ARRAY_BUFFER, gl.ELEMENT_ARRAY_BUFFER].map((target, which) => {
      const buffer = gl.createBuffer();
      gl.bindBuffer(target, buffer);
      gl.bufferData(target, [numbers, indices][which], gl.STATIC_DRAW);
      return buffer;
    });
    this.textures = scene.textures.map(({ width, height, pixels: [offset] }) => {
      const texture = gl.createTexture();
      gl.bindTexture(gl.TEXTURE_2D, texture);
      gl.texImage2D(
        gl.TEXTURE_2D,
        0,
        gl.RGBA,
        width,
        height,
        0,
        gl.RGBA,
        gl.UNSIGNED_BYTE,
        numbers,
        offset,
      );
      gl.generateMipmap(gl.TEXTURE_2D);
      return texture;
    });
    for (const primitive of scene.primitives) {
      for (const { material, transforms } of primitive.placements) {
        const arrays = this.#arrays(primitive, transforms[0]);
        this.draws.push({
          arrays,
          primitive,
          material: scene.materials[material],
          instances: transforms[1] / STRIDE,
        });
      }
    }
  }

  /** @type {(primitive: Primitive, transforms: number) => WebGLVertexArrayObject} */
  #arrays({ positions, normals, uvs, colors }, transforms) {
    const gl = this.gl;
    const arrays = gl.createVertexArray();
    gl.bindVertexArray(arrays);
    gl.bindBuffer(gl.ELEMENT_ARRAY_BUFFER, this.buffers[1]);
    [positions, normals, uvs, colors].forEach((span, location) => {
      if (span[1] === 0) return;
      gl.enableVertexAttribArray(location);
      gl.vertexAttribPointer(location, span === uvs ? 2 : 3, gl.FLOAT, false, 0, span[0]);
    });
    for (let column = 0; column < 4; column++) {
      gl.enableVertexAttribArray(4 + column);
      gl.vertexAttribPointer(4 + column, 3, gl.FLOAT, false, STRIDE, transforms + 12 * column);
      gl.vertexAttribDivisor(4 + column, 1);
    }
    return arrays;
  }

  /**
   * @param {import("./gl.js").Program} program The one in use.
   * @param {(draw: Draw) => boolean} wanted
   */
  draw(program, wanted) {
    const { gl, scene } = this;
    for (const { arrays, primitive, material, instances } of this.draws.filter(wanted)) {
      const { is_lines: isLines, indices, uvs, colors } = primitive;
      const texture =
        material.texture !== null && uvs[1] > 0 ? this.textures[material.texture] : null;
      const front = isLines && material.is_default ? contrasting(scene.background) : material.color;
      program.set({
        front,
        back: isLines ? front : material.back_color,
        emission: material.emission,
        opacity: material.opacity,
        roughness: material.roughness,
        metallic: material.metallic,
        hasColors: colors[1] > 0,
        isTextured: texture !== null,
        isLit: !isLines && !scene.unlit,
      });
      gl.bindTexture(gl.TEXTURE_2D, texture);
      gl.bindVertexArray(arrays);
      gl.drawElementsInstanced(
        isLines ? gl.LINES : gl.TRIANGLES,
        indices[1] / 4,
        gl.UNSIGNED_INT,
        indices[0],
        instances,
      );
    }
    gl.bindVertexArray(null);
  }

  dispose() {
    this.draws.forEach(({ arrays }) => this.gl.deleteVertexArray(arrays));
    this.buffers.forEach((buffer) => this.gl.deleteBuffer(buffer));
    this.textures.forEach((texture) => this.gl.deleteTexture(texture));
  }
}

/** @type {(color: Vec3) => number} */
export const brightness = ([red, green, blue]) => 0.2126 * red + 0.7152 * green + 0.0722 * blue;

/** @type {(background: Vec3) => Vec3} */
export const contrasting = (background) =>
  brightness(background) > 0.4 ? [0.11, 0.1, 0.12] : [0.94, 0.94, 0.94];
