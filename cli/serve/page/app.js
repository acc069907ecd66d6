/** What each stage is called, in about the order in which they come. */
const STAGES = new Map([
  ["wait", "Waiting for a free core"],
  ["read", "Reading the file"],
  ["repair", "Repairing the mesh"],
  ["sample", "Sampling the scan"],
  ["segment", "Finding the faces"],
  ["mesh", "Meshing the points"],
  ["sharpen", "Sharpening the edges"],
  ["beautify", "Finding the design"],
  ["build", "Building the solid"],
  ["verify", "Checking the solid"],
  ["fit", "Changing the sizes"],
  ["recognise", "Naming the features"],
  ["remove", "Taking features off"],
  ["draw", "Drawing"],
]);

const FILES = {
  script: "build123d script",
  freecad: "FreeCAD macro",
  openscad: "OpenSCAD file",
  html: "Report, as a page",
  json: "Report, as JSON",
  intent: "Intent file, with your changes",
};

const UNITS = { in: "Inches", cm: "Centimetres", m: "Metres", mm: "Millimetres" };

/** @type {Settings} */
const UNCHANGED = { units: "", constraints: "", remove: [] };

/**
 * Why a result is not the change that was asked for; empty if it is.
 * @param {PartReport} report
 * @param {PartReport} before
 * @param {boolean} removes
 */
function refusalIn(report, before, removes) {
  const rejected = report.constraints.find(({ status }) => status === "rejected");
  if (rejected) return `“${rejected.text}” ${rejected.reason}`;
  const [now, earlier] = [report, before].map(({ removal }) => removal?.removed.length ?? 0);
  return removes && now <= earlier ? `the faces around ${someOf(report.removal?.kept ?? [])} do not close up` : "";
}

/** Opens parts, and keeps what the user has done to the one on show. */
class App {
  constructor() {
    /** @type {{part: OpenPart, settings: Settings, run: Run, earlier: Settings[]} | undefined} */
    this.shown = undefined;
    /** @type {Controls | undefined} */
    this.controls = undefined;
    this.view = new PartView({
      sections: () => this.controls?.sections() ?? [],
      controls: (faces) => this.controls?.controls(faces) ?? [],
    });
    /** Of the upload or the change in hand. */
    this.work = new AbortController();
    /** Of the search for the shown part's history. */
    this.search = new AbortController();
    this.limit = Infinity;
    this.listen();
    this.attempt(async (signal) => {
      const { limit, part } = await ask(addressOf("/start"));
      this.limit = limit;
      if (part) await this.convert(part, UNCHANGED, [], signal);
    });
  }

  listen() {
    const input = /** @type {HTMLInputElement} */ (byId("file"));
    byId("open").onclick = byId("choose").onclick = () => input.click();
    input.onchange = () => {
      this.open(input.files?.[0]);
      input.value = "";
    };
    byId("undo").onclick = () => this.undo();
    byId("cancel").onclick = () => this.work.abort();
    document.ondragover = (event) => {
      event.preventDefault();
      document.body.classList.add("dropping");
    };
    document.ondragleave = () => document.body.classList.remove("dropping");
    document.ondrop = (event) => {
      event.preventDefault();
      document.body.classList.remove("dropping");
      this.open(event.dataTransfer?.files[0]);
    };
    document.onkeydown = ({ key, ctrlKey, metaKey }) => void (key === "z" && (ctrlKey || metaKey) && this.undo());
    window.onpagehide = () => [this.work, this.search].forEach((one) => one.abort());
  }

  /**
   * Does one thing at a time, shows that it is at work, and says what goes wrong.
   * @param {(signal: AbortSignal) => Promise<void>} task
   * @param {string} failure to be said before the cause
   */
  async attempt(task, failure = "") {
    this.work.abort();
    const work = (this.work = new AbortController());
    byId("trouble").hidden = true;
    byId("progress").removeAttribute("value");
    byId("working").hidden = false;
    try {
      await task(work.signal);
    } catch (error) {
      if (work !== this.work) return;
      byId("stage").textContent = work.signal.aborted ? "Cancelled" : "";
      byId("trouble").replaceChildren(failure, ...this.withFaceButtons(/** @type {Error} */ (error).message));
      byId("trouble").hidden = work.signal.aborted;
    }
    if (work === this.work) byId("working").hidden = true;
  }

  /** @param {string} message in which each face that is named becomes a button that shows it */
  withFaceButtons(message) {
    return message.split(/'(f\d+(?: \w+)?)'/).map((text, i) => {
      const face = i % 2 === 1 && this.view.faces.find(({ name }) => name === text.split(" ")[0]);
      return face ? button(face.role ?? text, () => this.view.pick([face.id])) : text;
    });
  }

  /** @param {File | undefined} file */
  open(file) {
    if (!file) return;
    this.attempt(async (signal) => {
      if (file.size > this.limit) throw new Error(`${file.name} is larger than the limit of ${this.limit / 1e6} MB`);
      byId("stage").textContent = `Opening ${file.name}`;
      const part = await ask(addressOf("/parts", { name: file.name }), { method: "POST", body: file, signal });
      await this.convert(part, UNCHANGED, [], signal);
    });
  }

  /** @param {Settings} settings */
  async change(settings) {
    if (!this.shown) return;
    const { part, earlier, settings: now } = this.shown;
    await this.attempt((signal) => this.convert(part, settings, [...earlier, now], signal), "The part is unchanged: ");
  }

  undo() {
    const settings = this.shown?.earlier.at(-1);
    if (!this.shown || !settings) return;
    const { part, earlier } = this.shown;
    this.attempt((signal) => this.convert(part, settings, earlier.slice(0, -1), signal));
  }

  /**
   * Shows the result, or throws and leaves what is on show.
   * @param {OpenPart} part
   * @param {Settings} settings
   * @param {Settings[]} earlier those to undo to
   * @param {AbortSignal} signal
   */
  async convert(part, settings, earlier, signal) {
    const run = await Run.start(part, settings);
    const before = this.shown?.part === part && this.shown.settings.units === settings.units ? this.shown : undefined;
    try {
      const status = await run.outlast("working", signal, this.progressMeter());
      if (status.state === "failed") throw new Error(status.error);
      /** @type {PageData | undefined} */
      const data = status.text === undefined ? await run.read("view") : undefined;
      signal.throwIfAborted();
      const removes = settings.remove.length > (before?.settings.remove.length ?? Infinity);
      const refusal = data && before && this.view.data && refusalIn(data.report, this.view.data.report, removes);
      if (refusal) throw new Error(refusal);
      this.shown = { part, settings, run, earlier };
      this.present(status, data, before !== undefined);
    } catch (error) {
      if (run.path !== this.shown?.run.path) run.cancel();
      throw error;
    }
  }

  /** Stages come again, so the bar only moves on. */
  progressMeter() {
    const start = performance.now();
    let reached = 0;
    return (/** @type {Status} */ { stage }) => {
      const seconds = Math.floor((performance.now() - start) / 1000);
      reached = Math.max(reached, [...STAGES.keys()].indexOf(stage));
      byId("progress").setAttribute("value", String(reached / STAGES.size));
      byId("stage").textContent = (STAGES.get(stage) ?? "Converting") + (seconds > 0 ? `, ${seconds} s` : "");
    };
  }

  /**
   * @param {Status} status
   * @param {PageData | undefined} data none for a drawing
   * @param {boolean} isChange
   */
  present(status, data, isChange) {
    if (!this.shown) return;
    const { settings, run, earlier } = this.shown;
    byId("welcome").hidden = true;
    byId("part").hidden = !data;
    byId("drawing").hidden = Boolean(data);
    byId("drawing").textContent = status.text ?? "";
    byId("undo").toggleAttribute("disabled", earlier.length === 0);
    byId("stage").textContent = "";
    this.offerFiles(run, status);
    this.askForUnit(Boolean(data?.report.summary.unit_in_doubt) && settings.units !== "mm", settings);
    this.search.abort();
    if (!data) return;
    data.report.notes = data.report.notes.filter((note) => !note.includes("--units"));
    this.controls = new Controls(new Intent(data.report, status.sizes, settings.constraints), settings, (next) => this.change(next));
    keepingFocus(() => this.view.load(data, isChange));
    this.awaitHistory(run, data.report, (this.search = new AbortController()).signal);
  }

  /**
   * @param {Run} run
   * @param {PartReport} report on show
   * @param {AbortSignal} signal
   */
  async awaitHistory(run, report, signal) {
    const say = (/** @type {string} */ text) => void (byId("working").hidden && (byId("stage").textContent = text));
    try {
      const status = await run.outlast("shown", signal, () => say("Seeking the history"));
      report.history = status.state === "done" ? (await run.read("json")).history : undefined;
      signal.throwIfAborted();
      say(status.state === "done" ? "" : `No history: ${status.error}`);
      if (status.state === "done") this.offerFiles(run, status);
      this.view.refill("history");
    } catch (error) {
      if (!signal.aborted) say(`No history: ${/** @type {Error} */ (error).message}`);
    }
  }

  /**
   * @param {Run} run
   * @param {Status} status
   */
  offerFiles(run, { files, command, state }) {
    const link = (/** @type {HTMLElement} */ node, /** @type {string} */ kind, /** @type {string} */ text) =>
      Object.assign(node, { href: run.addressOf(kind), download: files[kind], textContent: text, hidden: false });
    link(byId("download"), files.dxf ? "dxf" : "step", files.dxf ? "Download DXF" : "Download STEP");
    byId("more").hidden = false;
    byId("files").replaceChildren(
      ...Object.entries(FILES).filter(([kind]) => files[kind]).map(([kind, text]) => link(element("a", ""), kind, text)),
      element("p", "faint", state === "done" ? "" : "The history and the reports will follow."),
      "This command repeats what you did:",
      element("pre", "", command),
    );
  }

  /**
   * @param {boolean} asks
   * @param {Settings} settings
   */
  askForUnit(asks, settings) {
    const answers = Object.entries(UNITS).filter(([units]) => units !== settings.units);
    byId("unit").hidden = !asks;
    byId("unit").replaceChildren(
      "The file states no unit, and the part's size looks wrong. What was it drawn in?",
      ...answers.map(([units, text]) => button(text, () => this.change({ ...UNCHANGED, units }))),
    );
  }
}

/**
 * Gives the focus back to the field that had it, or else to the view, once the tables are made anew.
 * @param {() => void} refill
 */
function keepingFocus(refill) {
  const focused = document.activeElement;
  const [home, label] = [focused?.closest("#tables, #details"), focused?.getAttribute("aria-label")];
  refill();
  if (!home) return;
  const field = [...home.querySelectorAll("input")].find((one) => label && one.getAttribute("aria-label") === label);
  (field ?? byId("view")).focus();
}

new App();
