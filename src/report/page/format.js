/**
 * Strings among the children become text, so no name is ever read as markup.
 * @param {string} tag
 * @param {string} className
 * @param {...(Node | string)} children
 */
function element(tag, className, ...children) {
  const node = document.createElement(tag);
  if (className) node.className = className;
  node.append(...children);
  return node;
}

/** @param {string} id */
function byId(id) {
  return /** @type {HTMLElement} */ (document.getElementById(id));
}

/**
 * @param {number} value
 * @param {number} digits
 */
function rounded(value, digits = 6) {
  const short = Number(value.toPrecision(digits));
  return short !== 0 && Math.abs(short) < 1e-4 ? short.toExponential() : String(short);
}

/** @param {string} name */
function inWords(name) {
  return name.replaceAll("_", " ");
}

/** @param {string[]} names */
function someOf(names) {
  const most = 6;
  return names.slice(0, most).join(", ") + (names.length > most ? ` and ${names.length - most} more` : "");
}

/**
 * The numbers and vectors of a face or a feature, and a thread's form, each with its name.
 * @param {Face | Feature} item
 * @returns {[string, string][]}
 */
function sizesOf(item) {
  return Object.entries(item).flatMap(([name, value]) => {
    if (name === "id" || name === "faces" || name === "place") return [];
    if (name === "inferred" && Array.isArray(value)) return [["not seen", value.join(", ")]];
    if (name === "seen") return [[name, `${Math.round(100 * Number(value))}%`]];
    if (Array.isArray(value)) return [[name, value.map((x) => Number(x.toFixed(4))).join(", ")]];
    if (name === "hand" || name === "starts") return [[name, String(value)]];
    if (name === "internal") return [["side", value ? "inner" : "outer"]];
    if (typeof value !== "number") return [];
    const unit = name.endsWith("angle") ? "°" : name === "area" ? " mm²" : " mm";
    const doubt = item.uncertainty?.[name] ? ` ± ${rounded(item.uncertainty[name], 2)}` : "";
    return [[inWords(name), rounded(value, name.startsWith("rms") ? 2 : 6) + doubt + unit]];
  });
}
