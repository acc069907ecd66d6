/**
 * A number that the user may change.
 * @typedef {object} Size
 * @property {string} word in the constraint language
 * @property {string[]} names that follow the word
 * @property {number} value
 * @property {string[]} alike all the features that share it; none for other sizes
 * @property {number[]} faces that it is about
 */

/** @param {string} line */
function wordsOf(line) {
  return line.split("#")[0].trim().split(/\s+/);
}

/** Reads the sizes in a result's intent file, and writes the constraints for the next result. */
class Intent {
  /**
   * @param {PartReport} report
   * @param {string} found the result's intent file
   * @param {string} stated the constraints that the result was made with
   */
  constructor(report, found, stated) {
    this.report = report;
    this.found = found.split("\n");
    this.stated = stated.split("\n");
    this.isEdited = this.stated.some((line) => !["", "hint", "anchor"].includes(wordsOf(line)[0]));
    /** @type {Map<string, number[]>} */
    this.facesByName = new Map(report.features.map(({ id, faces }) => [id, faces]));
    for (const { id, name, role } of report.faces) this.facesByName.set(name, [id]).set(role ?? name, [id]);
    for (const { id, features } of report.patterns) this.facesByName.set(id, this.facesOf(features));
    /** @type {Map<string, string[]>} Features that are alike, by the first of them. */
    this.groups = new Map(this.found.map(wordsOf).filter(([word]) => word === "similar").map(([, ...names]) => [names[0], this.membersOf(names)]));
    this.sizes = this.found.flatMap((line) => this.sizeIn(wordsOf(line)));
  }

  /** @param {string[]} names */
  facesOf(names) {
    return names.flatMap((name) => this.facesByName.get(name.split(".")[0]) ?? []);
  }

  /** @param {string[]} names of features and patterns */
  membersOf(names) {
    const members = names.flatMap((name) => this.report.patterns.find(({ id }) => id === name)?.features ?? [name]);
    return [...new Set(members)].filter((name) => this.facesByName.has(name));
  }

  /**
   * @param {string[]} words of a line
   * @returns {Size[]} none if it states no size, or one of something that has been taken off
   */
  sizeIn([word, ...rest]) {
    if (rest.at(-2) !== "=") return [];
    const names = rest.slice(0, -2);
    const isFeatures = names.length === 1 && !names[0].startsWith("p");
    const alike = isFeatures ? (this.groups.get(names[0]) ?? this.membersOf(names)) : [];
    if (isFeatures ? alike.length === 0 : names.some((name) => this.facesOf([name]).length === 0)) return [];
    return [{ word, names, value: Number(rest.at(-1)), alike, faces: this.facesOf(isFeatures ? alike : names) }];
  }

  /**
   * @param {Face} face
   * @returns {Size[]} with the diameter of a round one that is of no feature
   */
  sizesAt({ id, name, type, radius }) {
    const sizes = this.sizes.filter(({ faces }) => faces.includes(id));
    const isOwn = (type === "cylinder" || type === "sphere") && !this.report.features.some(({ faces }) => faces.includes(id));
    return isOwn && radius ? [{ word: "diameter", names: [name], value: 2 * radius, alike: [], faces: [id] }, ...sizes] : sizes;
  }

  /** @param {string} name */
  anchorOf(name) {
    const written = this.found.find((line) => line.startsWith(`anchor ${name} =`));
    return written ?? `anchor ${name} = ${this.report.faces[this.facesOf([name])[0]].place?.join(" ")}`;
  }

  /**
   * The first edit states all the sizes that were found, so that the design holds, and later ones change that text.
   * @param {Size} size
   * @param {number} value
   * @param {string[]} features those of its alike ones that are to change
   */
  withSize({ word, names, alike }, value, features) {
    const binds = (/** @type {string[]} */ [first, ...rest]) => first === "similar" && this.membersOf(rest).some((name) => alike.includes(name));
    const lines = (this.isEdited ? this.stated : this.found).filter((line) => !binds(wordsOf(line)));
    for (const subject of alike.length > 0 ? features.map((name) => [name]) : [names]) {
      const start = `${word} ${subject.join(" ")} =`;
      const at = lines.findIndex((line) => line.startsWith(start));
      lines.splice(Math.max(at, 0), at < 0 ? 0 : 1, `${start} ${value}`);
      for (const name of subject) if (!lines.some((line) => line.startsWith(`anchor ${name} =`))) lines.push(this.anchorOf(name));
    }
    return `${lines.join("\n").trim()}\n`;
  }

  /**
   * @param {string} shape
   * @param {Face[]} faces
   */
  withHint(shape, faces) {
    const names = faces.map((_, i) => `spot${this.stated.length + i}`);
    const anchors = faces.map(({ place }, i) => `anchor ${names[i]} = ${place?.join(" ")}\n`);
    return `${this.stated.join("\n")}hint ${shape} ${names.join(" ")}\n${anchors.join("")}`;
  }
}
