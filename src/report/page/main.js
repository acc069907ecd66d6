/** Ties the view to the tables. */
class Page {
  /** @param {PageData} data */
  constructor(data) {
    this.data = data;
    this.bodies = data.bodies.map((body) => new BodyModel(body));
    this.top = topOfScale(this.bodies);
    /** @type {Map<number, Feature>} */
    this.featureOf = new Map(data.report.features.flatMap((feature) => feature.faces.map((face) => [face, feature])));
    /** @type {Mode} */
    this.mode = "types";
    /** @type {Set<number>} */
    this.lit = new Set();

    document.title = `${data.title} – trueup`;
    const sections = sectionsOf(data).map((section) => sectionElement(section, (faces, row) => this.choose(faces, row)));
    byId("tables").append(...headerElements(data), ...sections);
    try {
      this.viewer = new Viewer(/** @type {HTMLCanvasElement} */ (byId("view")), this.bodies, (face) => this.pick(face));
    } catch (error) {
      byId("hint").textContent = `The 3D view needs WebGL. ${error}`;
    }
    this.buttons = [...byId("modes").querySelectorAll("button")].filter((button) => button.dataset.mode);
    for (const button of this.buttons) button.onclick = () => this.show(/** @type {Mode} */ (button.dataset.mode));
    byId("fit").onclick = () => {
      this.viewer?.orbit.reset();
      this.viewer?.redraw();
    };
    this.show("types");
  }

  /** @param {Mode} mode */
  show(mode) {
    this.mode = mode;
    for (const button of this.buttons) button.setAttribute("aria-pressed", String(button.dataset.mode === mode));
    byId("legend").replaceChildren(...this.legend());
    const showsInput = mode === "input" || mode === "deviation";
    for (const body of this.bodies) {
      if (showsInput) body.paintInput(mode === "deviation" ? this.top : undefined);
      else body.solid.paint((i) => this.colourOf(body.faceOf[i]));
    }
    if (!this.viewer) return;
    this.viewer.showsInput = showsInput;
    this.viewer.redraw();
  }

  /** @param {number} face */
  colourOf(face) {
    if (this.lit.has(face)) return LIT;
    const item = this.mode === "types" ? this.data.report.faces[face] : this.featureOf.get(face);
    return COLOURS[item?.type ?? ""] ?? PLAIN;
  }

  legend() {
    const { report, bodies } = this.data;
    if (this.mode === "types") return typeLegend(report.faces);
    if (this.mode === "features") return [...typeLegend(report.features), legendEntry(PLAIN, "no feature")];
    const thinned = bodies.some(({ input }) => input.thinned);
    if (this.mode === "input") return [legendEntry(PLAIN, thinned ? "the input, thinned out" : "the input")];
    const strays = this.bodies.some(({ distances }) => distances.some(Number.isNaN));
    return [...scaleLegend(this.top), ...(strays ? [legendEntry(STRAY, "left out")] : [])];
  }

  /** @param {number[]} faces */
  light(faces) {
    this.lit = new Set(faces);
    document.querySelector("tr.lit")?.classList.remove("lit");
    byId("details").hidden = true;
    for (const body of this.bodies) body.light(this.lit);
    this.show(this.mode);
  }

  /**
   * @param {number[]} faces
   * @param {HTMLElement} row
   */
  choose(faces, row) {
    const wasLit = row.classList.contains("lit");
    this.light(wasLit ? [] : faces);
    row.classList.toggle("lit", !wasLit);
  }

  /** @param {number | undefined} face */
  pick(face) {
    this.light(face === undefined ? [] : [face]);
    if (face === undefined) return;
    byId("details").replaceChildren(...detailElements(this.data.report.faces[face], this.featureOf.get(face)));
    byId("details").hidden = false;
  }
}

new Page(JSON.parse(byId("data").textContent ?? ""));
