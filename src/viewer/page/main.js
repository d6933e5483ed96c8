// Ties the page together: follows the server's state, and sends it what the user changes.

import { Camera } from "./camera.js";
import { ParamPanel } from "./controls.js";
import { RunPanel } from "./growth.js";
import { Overlay } from "./overlay.js";
import { Renderer } from "./renderer.js";
import * as server from "./server.js";

/** The longer side of a saved picture, in pixels. */
const PICTURE_SIDE = 1600;

/** @param {string} id */
const byId = (id) => /** @type {HTMLElement} */ (document.getElementById(id));

/** @param {unknown} problem Hidden if empty. */
function showError(problem) {
  const text = problem instanceof Error ? `error: ${problem.message}` : String(problem);
  Object.assign(byId("error"), { textContent: text, hidden: text === "" });
}

class App {
  /** @type {State | undefined} */
  #state;
  /** @type {server.Packet | undefined} */
  #packet;
  /** @type {Changes} */
  #changes = { params: {} };
  #outbox = new server.Outbox();
  #isToon = false;
  #isFramed = false;
  #isStale = false;

  /** @param {HTMLCanvasElement} canvas */
  constructor(canvas) {
    const setParams = (/** @type {Changes["params"]} */ params) =>
      this.#change({ params: { ...this.#changes.params, ...params } });
    this.canvas = canvas;
    this.renderer = new Renderer(canvas);
    this.camera = new Camera(canvas, () => this.#redraw());
    this.overlay = new Overlay(
      { labels: byId("labels"), handles: byId("handles") },
      this.camera,
      setParams,
    );
    this.params = new ParamPanel(
      byId("params"),
      (name, value) => setParams({ [name]: value }),
      () => this.#redraw(),
    );
    this.overlay.isFolded = (name) => this.params.isFolded(name);
    this.run = new RunPanel(byId("run"), (changes) => this.#change(changes));
    this.#wireButtons();
    new ResizeObserver(() => this.#redraw()).observe(canvas);
    canvas.addEventListener("webglcontextlost", (event) => event.preventDefault());
    canvas.addEventListener("webglcontextrestored", () => {
      this.renderer = new Renderer(canvas);
      if (this.#packet) this.#showModel(this.#packet);
    });
  }

  #wireButtons() {
    byId("shaded").onclick = () => this.#setStyle(false);
    byId("toon").onclick = () => this.#setStyle(true);
    byId("fit").onclick = () => this.#fit();
    addEventListener(
      "keydown",
      ({ key, target }) => key === "f" && target === document.body && this.#fit(),
    );
    byId("show-handles").onclick = () => {
      byId("show-handles").ariaPressed = String(!byId("handles").toggleAttribute("hidden"));
    };
    byId("reset").onclick = () => {
      this.run.stop();
      this.#change({ params: {}, seed: undefined, steps: undefined });
    };
    for (const kind of ["params", "png", "glb", "obj"]) {
      const query = () => (kind === "png" ? this.#pictureQuery() : "");
      byId(`save-${kind}`).onclick = () => server.download(kind + query()).catch(showError);
    }
  }

  /** Asks for the view as it is now. */
  #pictureQuery() {
    const { clientWidth, clientHeight } = this.canvas;
    const size = [clientWidth, clientHeight].map((side) =>
      Math.ceil((side * PICTURE_SIDE) / Math.max(clientWidth, clientHeight)),
    );
    const { eye, target, fieldOfView } = this.camera;
    return `?eye=${eye}&target=${target}&angle=${fieldOfView}&size=${size}&style=${this.#isToon ? "toon" : "shaded"}`;
  }

  /** @param {Partial<Changes>} changes */
  #change(changes) {
    this.#changes = { ...this.#changes, ...changes };
    this.canvas.ariaBusy = "true";
    this.#showControls();
    this.#outbox.send(this.#changes).then(() => this.#settle(), showError);
  }

  /** Once all that was sent is answered, the server's word on the values is the last. */
  #settle() {
    if (!this.#state || !this.#outbox.isAnswered(this.#state)) return;
    this.canvas.ariaBusy = "false";
    this.#changes = this.#state.changes;
    this.#showControls();
    if (this.#state.error) this.run.stop();
    else this.run.advance();
  }

  #showControls() {
    if (!this.#state) return;
    const { params, seed, steps } = this.#changes;
    this.params.show(this.#state.params, params);
    this.run.show(this.#state, this.#changes);
    byId("reset").hidden = Object.keys(params).length === 0 && (seed ?? steps) === undefined;
  }

  /** @param {State} state */
  #showState(state) {
    if (state.session !== this.#state?.session) this.#outbox.ticket = 0;
    this.#state = state;
    this.overlay.params = state.params;
    document.title = `${state.title} · lsc`;
    byId("title").textContent = state.title;
    byId("status").textContent = state.summary;
    byId("status").classList.toggle("busy", state.busy);
    byId("remarks").hidden = state.remarks === "";
    byId("remarks-text").textContent = state.remarks;
    showError(state.error);
    this.#showControls();
    this.overlay.draw();
    this.#settle();
  }

  /** @param {server.Packet} packet */
  #showModel(packet) {
    const { scene } = packet;
    if (scene.toon !== this.#packet?.scene.toon) this.#setStyle(scene.toon);
    if (scene.bounds && !this.#isFramed) this.camera.adopt(scene);
    this.#isFramed ||= scene.bounds !== null;
    this.#packet = packet;
    this.renderer.load(packet);
    this.overlay.load(scene);
    this.overlay.draw();
    byId("show-handles").hidden = scene.handles.length === 0;
    this.#redraw();
  }

  /** @param {boolean} isToon */
  #setStyle(isToon) {
    this.#isToon = isToon;
    byId("toon").ariaPressed = String(isToon);
    byId("shaded").ariaPressed = String(!isToon);
    this.#redraw();
  }

  #fit() {
    if (this.#packet?.scene.bounds) this.camera.fit(this.#packet.scene.bounds);
    this.#redraw();
  }

  #redraw() {
    if (this.#isStale) return;
    this.#isStale = true;
    requestAnimationFrame(() => {
      this.#isStale = false;
      this.renderer.draw(this.camera, this.#isToon);
      this.overlay.draw();
    });
  }

  async follow() {
    for (let seen = -1; ;) {
      try {
        const state = await server.nextState(seen);
        const isRestarted = state.session !== this.#state?.session;
        if (state.model > 0 && (isRestarted || state.model !== this.#state?.model)) {
          this.#showModel(await server.packet());
        }
        this.#showState(state);
        this.canvas.dataset.model = String(state.model);
        seen = state.revision;
      } catch (problem) {
        // A failed request is a TypeError; anything else is worth showing as it is.
        if (problem instanceof TypeError)
          byId("status").textContent = "lsc view has stopped; waiting for it.";
        else showError(problem);
        seen = -1;
        await new Promise((resume) => setTimeout(resume, 1000));
      }
    }
  }
}

try {
  new App(/** @type {HTMLCanvasElement} */ (byId("view"))).follow();
} catch (problem) {
  showError(problem);
}
