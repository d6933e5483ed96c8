// All that the page says to the server.

/** @typedef {{ scene: Scene, numbers: Uint8Array, indices: Uint8Array }} Packet */

/** @type {(path: string, options?: RequestInit) => Promise<Response>} */
async function ask(path, options) {
  const response = await fetch(path, options);
  if (!response.ok) throw new Error(await response.text());
  return response;
}

/**
 * Waits for a state other than the one with this revision.
 * @type {(revision: number) => Promise<State>}
 */
export const nextState = async (revision) => (await ask(`state?seen=${revision}`)).json();

/** @type {() => Promise<Packet>} */
export async function packet() {
  const bytes = await (await ask("scene")).arrayBuffer();
  const [text, numbers, indices] = new Uint32Array(bytes, 0, 3);
  return {
    scene: JSON.parse(new TextDecoder().decode(new Uint8Array(bytes, 12, text))),
    numbers: new Uint8Array(bytes, 12 + text, numbers),
    indices: new Uint8Array(bytes, 12 + text + numbers, indices),
  };
}

/** Sends changes one request at a time, so that they arrive in order and the latest wins. */
export class Outbox {
  /** @type {Changes | undefined} */
  #waiting;
  #isSending = false;
  ticket = 0;

  /** @param {Changes} changes */
  async send(changes) {
    this.#waiting = changes;
    if (this.#isSending) return;
    this.#isSending = true;
    try {
      while (this.#waiting) {
        const body = JSON.stringify(this.#waiting);
        this.#waiting = undefined;
        const headers = { "Content-Type": "application/json" };
        this.ticket = await (await ask("changes", { method: "POST", headers, body })).json();
      }
    } finally {
      this.#isSending = false;
    }
  }

  /**
   * Whether a state reflects all that was sent.
   * @param {State} state
   */
  isAnswered(state) {
    return !this.#isSending && state.answered >= this.ticket;
  }
}

/**
 * Saves what the server makes: a form of several parts for OBJ, whose materials are files too.
 * @param {string} path
 */
export async function download(path) {
  for (const file of (await (await ask(`download/${path}`)).formData()).values()) {
    if (typeof file === "string") continue;
    const href = URL.createObjectURL(new Blob([file], { type: "application/octet-stream" }));
    Object.assign(document.createElement("a"), { href, download: file.name }).click();
    setTimeout(() => URL.revokeObjectURL(href), 60_000);
  }
}
