/**
 * @typedef {{units: string, constraints: string, remove: string[]}} Settings
 * @typedef {{id: number, name: string}} OpenPart
 * @typedef {object} Status what cli/serve/work.cpp says of a run
 * @property {"working" | "shown" | "done" | "failed"} state
 * @property {string} stage
 * @property {string} error
 * @property {Record<string, string>} files the names to save them under, by kind
 * @property {string} command that repeats the run
 * @property {string} sizes the result's intent file
 * @property {string} [text] a drawing's summary
 */

const TOKEN = new URLSearchParams(location.search).get("token") ?? "";

/**
 * @param {string} path
 * @param {Record<string, string>} query
 */
function addressOf(path, query = {}) {
  return `${path}?${new URLSearchParams({ token: TOKEN, ...query })}`;
}

/**
 * Throws an Error that says why the server refused.
 * @param {string} address
 * @param {RequestInit} options
 */
async function ask(address, options = {}) {
  const response = await fetch(address, options).catch(() => {
    throw new Error("trueup does not answer. Start it again with: trueup serve");
  });
  if (!response.ok) throw new Error(await response.text());
  return response.json();
}

/** One conversion on the server. */
class Run {
  /** @param {number} id */
  constructor(id) {
    this.path = `/runs/${id}`;
  }

  /**
   * @param {OpenPart} part
   * @param {Settings} settings
   */
  static async start(part, settings) {
    const { id } = await ask(addressOf(`/parts/${part.id}/runs`), { method: "POST", body: JSON.stringify(settings) });
    return new Run(id);
  }

  /** @param {string} kind */
  addressOf(kind) {
    return addressOf(`${this.path}/${kind}`);
  }

  /** @param {string} kind */
  read(kind) {
    return ask(this.addressOf(kind));
  }

  /**
   * Waits while the run is in a state, and cancels it if the signal comes meanwhile. It asks less often as time goes on.
   * @param {Status["state"]} state
   * @param {AbortSignal} signal
   * @param {(status: Status) => void} onNews
   * @returns {Promise<Status>}
   */
  async outlast(state, signal, onNews = () => {}) {
    // At once, since a page that is closing gets no further turn.
    const cancel = () => this.cancel();
    signal.addEventListener("abort", cancel);
    try {
      for (let pauseMs = 20; ; pauseMs = Math.min(250, 1.05 * pauseMs)) {
        const status = await this.read("status");
        signal.throwIfAborted();
        if (status.state !== state) return status;
        onNews(status);
        await new Promise((done) => setTimeout(done, pauseMs));
      }
    } finally {
      signal.removeEventListener("abort", cancel);
    }
  }

  /** It may be gone already, which is as good. */
  cancel() {
    fetch(addressOf(this.path), { method: "DELETE", keepalive: true }).catch(() => {});
  }
}
