/**
 * What a page that can change the part adds to the tables and to the chosen faces' details.
 * @typedef {{sections(): Section[], controls(faces: Face[]): Node[]}} Additions
 */

/** Ties the view to the tables. */
class PartView {
  /** @param {Additions} additions */
  constructor(additions = { sections: () => [], controls: () => [] }) {
    this.additions = additions;
    /** @type {PageData | undefined} */
    this.data = undefined;
    /** @type {BodyModel[]} */
    this.bodies = [];
    this.top = 0;
    /** @type {Map<number, Feature>} */
    this.featureOf = new Map();
    /** @type {Mode} */
    this.mode = "types";
    /** @type {Set<number>} */
    this.lit = new Set();

    const canvas = /** @type {HTMLCanvasElement} */ (byId("view"));
    try {
      this.viewer = new Viewer(canvas, (face, adds) => this.pick(face === undefined ? [] : [face], adds));
    } catch (error) {
      byId("hint").textContent = `The 3D view needs WebGL. ${error}`;
    }
    canvas.addEventListener("keydown", (event) => this.step(event));
    this.buttons = [...byId("modes").querySelectorAll("button")].filter((button) => button.dataset.mode);
    for (const button of this.buttons) button.onclick = () => this.show(/** @type {Mode} */ (button.dataset.mode));
    byId("fit").onclick = () => this.viewer?.fit();
  }

  get faces() {
    return this.data?.report.faces ?? [];
  }

  /**
   * @param {PageData} data
   * @param {boolean} isChange of the part on show, so that the camera and the chosen faces stay
   */
  load(data, isChange = false) {
    const kept = new Set(isChange ? [...this.lit].map((id) => String(this.faces[id].place)) : []);
    this.data = data;
    this.bodies = data.bodies.map((body) => new BodyModel(body));
    this.top = topOfScale(this.bodies);
    this.featureOf = new Map(data.report.features.flatMap((feature) => feature.faces.map((face) => [face, feature])));
    document.title = `${data.title} – trueup`;
    this.viewer?.load(this.bodies, isChange);
    byId("tables").replaceChildren(...headerElements(data), ...this.sections().map((section) => this.elementOf(section)));
    this.pick(this.faces.filter((face) => kept.has(String(face.place))).map((face) => face.id));
  }

  sections() {
    return this.data ? sectionsOf(this.data, this.additions.sections()) : [];
  }

  /** @param {Section} section It stays as open or closed as it was. */
  elementOf(section) {
    const details = sectionElement(section, (faces, row, adds) => this.choose(faces, row, adds));
    const before = document.getElementById(section.id);
    details.toggleAttribute("open", before && !before.hidden ? before.hasAttribute("open") : (section.open ?? false));
    return details;
  }

  /** @param {string} id of a section whose data have changed. The others stay, since the user may be typing there. */
  refill(id) {
    const section = this.sections().find((one) => one.id === id);
    if (section) byId(id).replaceWith(this.elementOf(section));
  }

  /** @param {Mode} mode */
  show(mode) {
    this.mode = mode;
    for (const button of this.buttons) button.setAttribute("aria-pressed", String(button.dataset.mode === mode));
    byId("legend").replaceChildren(...this.legend());
    const layout = mode === "types" || mode === "features" ? "solid" : mode === "deviation" ? "input" : mode;
    for (const body of this.bodies) {
      if (layout !== "solid") body.paintInput(mode === "deviation" ? this.top : undefined);
      if (layout !== "input") body.solid.paint((i) => this.colourOf(body.faceOf[i]));
    }
    this.viewer?.arrange(layout);
  }

  /** @param {number} face */
  colourOf(face) {
    if (this.lit.has(face)) return LIT;
    const item = this.mode === "features" ? this.featureOf.get(face) : this.faces[face];
    return COLOURS[item?.type ?? ""] ?? PLAIN;
  }

  legend() {
    if (!this.data) return [];
    const { report, bodies } = this.data;
    const input = bodies.some((body) => body.input.thinned) ? "the input, thinned out" : "the input";
    if (this.mode === "types") return typeLegend(report.faces);
    if (this.mode === "features") return [...typeLegend(report.features), legendEntry(PLAIN, "no feature")];
    if (this.mode === "input") return [legendEntry(PLAIN, input)];
    if (this.mode === "beside") return [element("div", "", `Left: ${input}. Right: the solid.`)];
    if (this.mode === "overlaid") return [legendEntry(OVERLAY, input), ...typeLegend(report.faces)];
    const strays = this.bodies.some(({ distances }) => distances.some(Number.isNaN));
    return [...scaleLegend(this.top), ...(strays ? [legendEntry(STRAY, "left out")] : [])];
  }

  /**
   * @param {number[]} faces
   * @param {boolean} adds them to those that are chosen, or takes them away again
   */
  pick(faces, adds = false) {
    if (!adds) this.lit.clear();
    for (const face of faces) if (!this.lit.delete(face)) this.lit.add(face);
    document.querySelector("tr.lit")?.classList.remove("lit");
    for (const body of this.bodies) body.light(this.lit);
    this.show(this.mode);
    const chosen = [...this.lit].map((id) => this.faces[id]);
    byId("details").hidden = chosen.length === 0;
    if (chosen.length === 0) return;
    const [heading, ...facts] = detailElements(chosen, this.featureOf);
    byId("details").replaceChildren(heading, ...this.additions.controls(chosen), ...facts);
  }

  /**
   * @param {number[]} faces
   * @param {HTMLElement} row
   * @param {boolean} adds
   */
  choose(faces, row, adds) {
    const wasLit = row.classList.contains("lit");
    this.pick(wasLit && !adds ? [] : faces, adds);
    row.classList.toggle("lit", !wasLit);
  }

  /** @param {KeyboardEvent} event */
  step(event) {
    const count = this.faces.length;
    const step = { n: 1, p: -1 }[event.key.toLowerCase()];
    if (event.key === "Escape") this.pick([]);
    if (!step || count === 0 || event.ctrlKey || event.metaKey) return;
    const last = [...this.lit].at(-1) ?? (step > 0 ? -1 : 0);
    this.pick([(last + step + count) % count], event.shiftKey);
  }
}
