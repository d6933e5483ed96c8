// The two WebGL objects that take some ceremony: programs, and depth images to draw into.

/** @typedef {Record<string, number | boolean | number[]>} Uniforms */

/** The texture unit of each sampler. */
export const UNITS = { image: 0, shadows: 1 };

export class Program {
  /** @type {Map<string, { type: number, location: WebGLUniformLocation | null }>} */
  #uniforms = new Map();

  /**
   * @param {WebGL2RenderingContext} gl
   * @param {string[]} sources The vertex shader and the fragment shader.
   */
  constructor(gl, sources) {
    this.gl = gl;
    this.program = gl.createProgram();
    const logs = [gl.VERTEX_SHADER, gl.FRAGMENT_SHADER].map((kind, index) => {
      const shader = /** @type {WebGLShader} */ (gl.createShader(kind));
      gl.shaderSource(shader, sources[index]);
      gl.compileShader(shader);
      gl.attachShader(this.program, shader);
      return gl.getShaderInfoLog(shader);
    });
    gl.linkProgram(this.program);
    if (!gl.getProgramParameter(this.program, gl.LINK_STATUS)) {
      throw new Error(`a shader failed: ${logs.join("")}${gl.getProgramInfoLog(this.program)}`);
    }
    for (let index = 0; index < gl.getProgramParameter(this.program, gl.ACTIVE_UNIFORMS); index++) {
      const { name, type } = /** @type {WebGLActiveInfo} */ (
        gl.getActiveUniform(this.program, index)
      );
      this.#uniforms.set(name.replace("[0]", ""), {
        type,
        location: gl.getUniformLocation(this.program, name),
      });
    }
  }

  /** @param {Uniforms} uniforms */
  use(uniforms) {
    this.gl.useProgram(this.program);
    this.set({ ...UNITS, ...uniforms });
  }

  /**
   * Skips the uniforms that this program lacks. Matrices are row by row.
   * @param {Uniforms} uniforms
   */
  set(uniforms) {
    const gl = this.gl;
    for (const [name, value] of Object.entries(uniforms)) {
      const uniform = this.#uniforms.get(name);
      const numbers = Array.isArray(value) ? value : [Number(value)];
      if (!uniform || numbers.length === 0) continue;
      const { type, location } = uniform;
      if (type === gl.FLOAT) gl.uniform1fv(location, numbers);
      else if (type === gl.FLOAT_VEC2) gl.uniform2fv(location, numbers);
      else if (type === gl.FLOAT_VEC3) gl.uniform3fv(location, numbers);
      else if (type === gl.FLOAT_VEC4) gl.uniform4fv(location, numbers);
      else if (type === gl.FLOAT_MAT3) gl.uniformMatrix3fv(location, true, numbers);
      else if (type === gl.FLOAT_MAT4) gl.uniformMatrix4fv(location, true, numbers);
      else gl.uniform1iv(location, numbers);
    }
  }
}

export class DepthImage {
  #size = "";

  /**
   * @param {WebGL2RenderingContext} gl
   * @param {boolean} compares Whether it is sampled as a shadow map.
   */
  constructor(gl, compares) {
    this.gl = gl;
    this.texture = gl.createTexture();
    this.framebuffer = gl.createFramebuffer();
    gl.bindTexture(gl.TEXTURE_2D, this.texture);
    for (const filter of [gl.TEXTURE_MIN_FILTER, gl.TEXTURE_MAG_FILTER]) {
      gl.texParameteri(gl.TEXTURE_2D, filter, compares ? gl.LINEAR : gl.NEAREST);
    }
    gl.texParameteri(
      gl.TEXTURE_2D,
      gl.TEXTURE_COMPARE_MODE,
      compares ? gl.COMPARE_REF_TO_TEXTURE : gl.NONE,
    );
    gl.bindTexture(gl.TEXTURE_2D, null);
  }

  /**
   * Clears it, and makes it the target of drawing.
   * @type {(width: number, height: number) => void}
   */
  begin(width, height) {
    const gl = this.gl;
    gl.bindFramebuffer(gl.FRAMEBUFFER, this.framebuffer);
    if (this.#size !== `${width} ${height}`) {
      this.#size = `${width} ${height}`;
      gl.bindTexture(gl.TEXTURE_2D, this.texture);
      gl.texImage2D(
        gl.TEXTURE_2D,
        0,
        gl.DEPTH_COMPONENT32F,
        width,
        height,
        0,
        gl.DEPTH_COMPONENT,
        gl.FLOAT,
        null,
      );
      gl.framebufferTexture2D(gl.FRAMEBUFFER, gl.DEPTH_ATTACHMENT, gl.TEXTURE_2D, this.texture, 0);
    }
    gl.bindTexture(gl.TEXTURE_2D, null);
    gl.viewport(0, 0, width, height);
    gl.clear(gl.DEPTH_BUFFER_BIT);
  }
}
