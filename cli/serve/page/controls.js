const SHAPES = { flat: "flat", cylinder: "one cylinder", cone: "one cone", sphere: "one sphere", hexagon: "a hexagon" };

/**
 * @param {string} text
 * @param {() => void} act
 */
function button(text, act) {
  const node = /** @type {HTMLButtonElement} */ (element("button", "", text));
  node.onclick = act;
  return node;
}

/** The fields and buttons that change a result. */
class Controls {
  /**
   * @param {Intent} intent
   * @param {Settings} settings that the result was made with
   * @param {(settings: Settings) => Promise<void>} change
   */
  constructor(intent, settings, change) {
    this.intent = intent;
    this.report = intent.report;
    this.settings = settings;
    this.change = change;
  }

  /** @returns {Section[]} */
  sections() {
    const sizes = this.intent.sizes.map((size) => ({ cells: this.sizeCells(size, () => size.alike), faces: size.faces }));
    const kinds = [...new Set(this.report.features.map(({ type }) => type))].filter((type) => type !== "thread");
    const removals = kinds.map((type) => {
      const features = this.report.features.filter((feature) => feature.type === type);
      const plural = type === "boss" ? "bosses" : `${type}s`;
      // "holes" would take counterbores and countersinks too.
      const control = this.removal(`Take off all ${inWords(plural)}`, type === "hole" ? features.map(({ id }) => id) : [plural]);
      return { cells: [`${features.length} × ${inWords(type)}`, control], faces: features.flatMap(({ faces }) => faces) };
    });
    return [
      { id: "sizes", title: "Sizes to change", heads: [], rows: sizes, open: true },
      { id: "removals", title: "Simplify", heads: [], rows: removals, open: true },
    ];
  }

  /** @param {Face[]} faces that are chosen */
  controls(faces) {
    const feature = this.report.features.find((one) => faces.every(({ id }) => one.faces.includes(id)));
    const sizes = this.intent.sizesAt(faces[0]).filter((size) => faces.every(({ id }) => size.faces.includes(id)));
    const count = Math.max(0, ...sizes.map(({ alike }) => alike.length));
    const together = Object.assign(document.createElement("input"), { type: "checkbox", checked: true });
    const rows = sizes.map((size) => {
      const cells = this.sizeCells(size, () => (together.checked || !feature ? size.alike : [feature.id]));
      return element("tr", "", ...cells.map((cell) => element("td", "", cell)));
    });
    const actions = [
      ...(feature && feature.type !== "thread" ? [this.removal(`Take off ${feature.id}`, [feature.id])] : []),
      ...(feature && count > 1 ? [element("label", "", together, `Change all ${count} alike`)] : []),
    ];
    return [element("table", "", ...rows), element("div", "actions", ...actions), this.hints(faces)];
  }

  /** @param {string} name */
  shown(name) {
    return this.report.faces.find((face) => face.name === name)?.role ?? name;
  }

  /**
   * @param {Size} size
   * @param {() => string[]} features to change
   */
  sizeCells(size, features) {
    const { word, names, alike, value } = size;
    const subject = alike.length > 0 ? someOf(alike) : names.map((name) => this.shown(name)).join(" to ");
    const label = word === "distance" ? subject : `${inWords(word)} of ${subject}`;
    const field = Object.assign(document.createElement("input"), { value: rounded(value), inputMode: "decimal" });
    field.setAttribute("aria-label", label);
    field.title = "Type another, and press Enter";
    field.onfocus = () => field.select();
    field.oninput = () => field.setCustomValidity("");
    field.onblur = () => {
      field.value = rounded(value);
      field.setCustomValidity("");
    };
    field.onkeydown = async ({ key }) => {
      if (key === "Escape") field.blur();
      if (key !== "Enter" || field.value === rounded(value)) return;
      const typed = Number(field.value.replace(",", "."));
      field.setCustomValidity(field.value.trim() && Number.isFinite(typed) && typed >= 0 ? "" : "Type a number of 0 or more.");
      if (!field.reportValidity()) return;
      await this.change({ ...this.settings, constraints: this.intent.withSize(size, typed, features()) });
      field.value = rounded(value);
    };
    return [label, element("span", "size", field, word.endsWith("angle") ? "°" : "mm")];
  }

  /**
   * @param {string} text
   * @param {string[]} words as --remove has them
   */
  removal(text, words) {
    return button(text, () => this.change({ ...this.settings, remove: [...this.settings.remove, ...words] }));
  }

  /** @param {Face[]} faces */
  hints(faces) {
    // Sizes and removals go by names, which a hint may change.
    if (this.intent.isEdited || this.settings.remove.length > 0)
      return element("div", "faint", "To say that a face has another shape, undo your changes first.");
    const choices = Object.entries(SHAPES).filter(([shape]) => faces.length > 1 || shape !== faces[0].type.replace("plane", "flat"));
    const buttons = choices.map(([shape, text]) => button(text, () => this.change({ ...this.settings, constraints: this.intent.withHint(shape, faces) })));
    return element("div", "actions", faces.length > 1 ? "Wrong? These are" : "Wrong? This is", ...buttons);
  }
}
