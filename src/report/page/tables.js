/** @typedef {{cells: (string | Node)[], faces?: number[]}} Row */
/** @typedef {{id: string, title: string, heads: string[], rows: Row[], open?: boolean}} Section */

/** @param {PartReport} report */
function fallbackRows({ faces }) {
  /** @type {Map<string, Face[]>} */
  const groups = new Map();
  for (const face of faces.filter((one) => one.fallback)) {
    const key = `${face.type} ${face.fallback}`;
    if (!groups.has(key)) groups.set(key, []);
    groups.get(key)?.push(face);
  }
  return [...groups.values()].map((group) => ({
    cells: [someOf(group.map((face) => face.name)), group[0].type, group[0].fallback ?? ""],
    faces: group.map((face) => face.id),
  }));
}

/** @param {PartReport} report */
function unseenRows({ faces }) {
  return faces.filter(({ seen = 1 }) => seen < 0.95).map(({ id, name, seen = 1 }) => ({
    cells: [name, seen < 0.1 ? "inferred" : "extended", `${Math.round(100 * seen)}%`],
    faces: [id],
  }));
}

/** @param {PartReport} report */
function farRows({ faces, summary }) {
  const usual = summary.tolerance + summary.sag;
  // An edit moves a face from the input on purpose.
  const offBy = (/** @type {Face} */ face) => Math.min(face.rms, face.rms_before ?? face.rms);
  return faces.filter((face) => offBy(face) > usual).sort((a, b) => offBy(b) - offBy(a)).map((face) => ({
    cells: [face.name, `The input lies ${rounded(offBy(face), 2)} mm from this ${face.type}; its own error explains ${rounded(usual, 2)} mm.`],
    faces: [face.id],
  }));
}

/** @param {PartReport} report */
function changeRows({ changes }) {
  return changes.map(({ size, of, before, after }) => ({
    cells: [`${inWords(size)} ${of.join(" ")}`, `${rounded(before)} → ${rounded(after)}`],
  }));
}

/**
 * @param {PartReport} report
 * @param {boolean} rejected
 */
function regularityRows({ regularities, faces }, rejected) {
  return regularities
    .filter(({ status }) => (status === "rejected") === rejected)
    .map((one) => ({
      cells: [
        inWords(one.type) + (one.value === null ? "" : ` ${rounded(one.value)}`),
        someOf(one.faces.map((id) => faces[id].name)),
        one.reason ?? one.status,
      ],
      faces: one.faces,
    }));
}

/**
 * @param {PartReport} report
 * @returns {Row[]} the steps, and then what they do not give
 */
function historyRows({ history, faces }) {
  if (!history) return [];
  if (history.reason) return [{ cells: ["none", history.reason, ""] }];
  const steps = history.steps.map((step) => ({
    cells: [step.name, step.text, step.parameters.map((name) => `${name} ${rounded(history.parameters[name])}`).join(", ")],
    faces: step.faces,
  }));
  if (history.exact) return steps;
  const leftOut = someOf(history.left_out.map((id) => faces[id].name));
  return [...steps, { cells: ["not exact", `strays by ${rounded(history.deviation, 2)} mm`, leftOut], faces: history.left_out }];
}

/** @param {PartReport} report */
function removalRows({ removal = { removed: [], kept: [] } }) {
  return [{ fate: "removed", ids: removal.removed }, { fate: "not removed", ids: removal.kept }]
    .filter(({ ids }) => ids.length > 0)
    .map(({ fate, ids }) => ({ cells: [fate, someOf(ids)] }));
}

/**
 * @param {PageData} data
 * @param {Section[]} added after the warnings
 * @returns {Section[]} in the order in which they are shown
 */
function sectionsOf({ report, callouts }, added) {
  const featureOf = new Map(report.features.map((feature) => [feature.id, feature]));
  const facesOf = (/** @type {string[]} */ ids) => ids.flatMap((id) => featureOf.get(id)?.faces ?? []);
  const holeIds = new Set(callouts.holes.flatMap((row) => row.features));
  const holes = callouts.holes.map(({ text, screw, features }) => ({
    cells: [someOf(features), `${features.length} × ${text}`, screw],
    faces: facesOf(features),
  }));
  const patterns = report.patterns.map(({ id, features }, i) => ({
    cells: [id, callouts.patterns[i], someOf(features)],
    faces: facesOf(features),
  }));
  const others = report.features.filter(({ id }) => !holeIds.has(id)).map((feature) => {
    const sizes = sizesOf(feature).filter(([name]) => name !== "origin" && name !== "axis");
    return { cells: [feature.id, inWords(feature.type), sizes.map((size) => size.join(" ")).join(", ")], faces: feature.faces };
  });
  const notes = report.notes.map((note) => ({ cells: [note] }));
  const stated = report.constraints.map(({ text, status, reason }) => ({ cells: [text, status, reason ?? ""] }));
  const faces = report.faces.map(({ id, name, type, role = "" }) => ({ cells: [name, type, role], faces: [id] }));
  const heads = ["regularity", "faces"];
  return [
    { id: "fallbacks", title: "Fell back", heads: ["faces", "to", "why"], rows: fallbackRows(report), open: true },
    { id: "unseen", title: "Not wholly seen", heads: ["face", "was", "seen"], rows: unseenRows(report), open: true },
    { id: "far", title: "Far from the input", heads: [], rows: farRows(report), open: true },
    { id: "notes", title: "Notes", heads: [], rows: notes, open: true },
    { id: "removal", title: "Taken off", heads: [], rows: removalRows(report), open: true },
    { id: "changes", title: "Changed", heads: [], rows: changeRows(report), open: true },
    ...added,
    { id: "history", title: "History", heads: ["step", "does", "parameters"], rows: historyRows(report), open: true },
    { id: "holes", title: "Holes", heads: ["names", "size", "screw"], rows: holes, open: true },
    { id: "patterns", title: "Patterns", heads: ["name", "layout", "of"], rows: patterns, open: true },
    { id: "features", title: "Other features", heads: ["name", "type", "sizes"], rows: others },
    { id: "constraints", title: "Constraints", heads: ["statement", "status", "why"], rows: stated, open: added.length === 0 },
    { id: "faces", title: "Faces", heads: ["name", "type", ""], rows: faces },
    { id: "accepted", title: "Regularities accepted", heads: [...heads, "status"], rows: regularityRows(report, false) },
    { id: "rejected", title: "Regularities rejected", heads: [...heads, "why"], rows: regularityRows(report, true) },
  ];
}

/**
 * @param {Row} row
 * @param {(faces: number[], row: HTMLElement, adds: boolean) => void} onChoose
 */
function rowElement({ cells, faces }, onChoose) {
  const row = element("tr", "", ...cells.map((cell) => element("td", "", cell)));
  if (!faces) return row;
  row.tabIndex = 0;
  const isOnControl = (/** @type {Event} */ event) => event.target instanceof Element && event.target.closest("input, button");
  row.onclick = (event) => void (isOnControl(event) || onChoose(faces, row, event.shiftKey));
  row.onkeydown = (event) => void (event.key === "Enter" && !isOnControl(event) && onChoose(faces, row, event.shiftKey));
  return row;
}

/**
 * Long tables grow on request, since tens of thousands of rows would stall the page.
 * @param {Section} section
 * @param {(faces: number[], row: HTMLElement, adds: boolean) => void} onChoose
 */
function sectionElement({ id, title, heads, rows, open }, onChoose) {
  const rowsAtOnce = 200;
  const body = element("tbody", "");
  const more = element("button", "", "Show more");
  more.onclick = () => {
    const shown = body.childElementCount;
    body.append(...rows.slice(shown, shown + rowsAtOnce).map((row) => rowElement(row, onChoose)));
    more.hidden = body.childElementCount === rows.length;
  };
  more.click();
  const head = element("thead", "", element("tr", "", ...heads.map((text) => element("th", "", text))));
  const summary = element("summary", "", open ? title : `${title} (${rows.length})`);
  const details = element("details", "", summary, element("table", "", head, body), more);
  details.id = id;
  details.hidden = rows.length === 0;
  return details;
}

/** @param {PageData} data */
function headerElements({ title, report }) {
  const { solid, bodies, analytic_share: share, deviation, scan } = report.summary;
  const shape = bodies === 0 ? "A wireframe, not a solid" : "An open shell, not a solid";
  const flaw = report.summary.flaw ? `Not a valid solid: ${report.summary.flaw}` : shape;
  const lines = [
    `${report.faces.length} faces, ${(100 * share).toFixed(1)}% of the area analytic`,
    `Deviation ${rounded(deviation.max, 2)} mm at most, rms ${rounded(deviation.rms, 2)} mm`,
    ...(scan ? [`Scan noise ${rounded(scan.noise, 2)} mm, spacing ${rounded(scan.spacing, 2)} mm`] : []),
  ];
  return [
    element("h1", "", title),
    element("p", solid ? "good" : "bad", solid ? `${bodies} valid solid${bodies === 1 ? "" : "s"}` : flaw),
    ...lines.map((line) => element("div", "", line)),
  ];
}

/**
 * @param {string} heading
 * @param {string[][]} pairs
 */
function sizeTable(heading, pairs) {
  const rows = pairs.map(([name, value]) => element("tr", "", element("th", "", name), element("td", "", value)));
  return element("div", "", element("strong", "", heading), element("table", "", ...rows));
}

/**
 * @param {Face[]} faces
 * @param {Map<number, Feature>} featureOf
 * @returns {HTMLElement[]} a heading, and the tables
 */
function detailElements(faces, featureOf) {
  const [face] = faces;
  const feature = featureOf.get(face.id);
  const isOneFeature = feature !== undefined && faces.every(({ id }) => featureOf.get(id) === feature);
  const tables = isOneFeature ? [sizeTable(`${feature.id}: ${inWords(feature.type)}`, sizesOf(feature))] : [];
  if (faces.length > 1) return [element("h2", "", `${faces.length} faces: ${someOf(faces.map(({ name }) => name))}`), ...tables];
  const texts = [["also called", face.role], ["part", face.part], ["fell back", face.fallback]].filter(([, text]) => typeof text === "string");
  const heading = `${face.name}: ${face.type}${isOneFeature ? `, of ${inWords(feature.type)} ${feature.id}` : ""}`;
  return [element("h2", "", heading), sizeTable("The face", [.../** @type {string[][]} */ (texts), ...sizesOf(face)]), ...tables];
}
