const PLAIN = [0.78, 0.8, 0.83];
const LIT = [1, 0.82, 0.1];
const OVERLAY = [0.75, 0.15, 0.1];
const STRAY = [0.85, 0.2, 0.75];

/** @type {Record<string, Colour>} */
const COLOURS = {
  plane: PLAIN,
  cylinder: [0.3, 0.56, 0.92],
  cone: [0.25, 0.72, 0.5],
  sphere: [0.3, 0.8, 0.86],
  torus: [0.66, 0.47, 0.88],
  extrusion: [0.72, 0.7, 0.4],
  revolution: [0.9, 0.6, 0.7],
  spline: [0.96, 0.56, 0.2],
  facets: [0.88, 0.22, 0.2],
  hole: [0.3, 0.56, 0.92],
  counterbore: [0.16, 0.33, 0.7],
  countersink: [0.3, 0.8, 0.86],
  boss: [0.96, 0.56, 0.2],
  hex_socket: [0.9, 0.45, 0.65],
  slot: [0.72, 0.7, 0.4],
  pocket: [0.7, 0.48, 0.33],
  fillet: [0.66, 0.47, 0.88],
  chamfer: [0.25, 0.72, 0.5],
  thread: [0.9, 0.78, 0.2],
};

/** From no deviation to the top of the scale. */
const RAMP = [[0.25, 0.42, 0.8], [0.3, 0.75, 0.75], [0.95, 0.88, 0.35], [0.85, 0.2, 0.15]];

/** @param {number} share of the scale, or NaN for a point that was left out */
function rampColour(share) {
  if (Number.isNaN(share)) return STRAY;
  const place = Math.min(share, 1) * (RAMP.length - 1);
  const step = Math.min(Math.floor(place), RAMP.length - 2);
  return RAMP[step].map((from, k) => from + (place - step) * (RAMP[step + 1][k] - from));
}

/** Mixing the colours at a triangle's corners would give some that the scale does not have. */
function rampTexture() {
  const steps = 256;
  const shares = Array.from({ length: steps }, (_, i) => rampColour(i / (steps - 1))).flat();
  return new THREE.DataTexture(Uint8Array.from(shares, (share) => 255 * share), steps, 1, THREE.RGBFormat);
}

/** @param {Colour} colour */
function css(colour) {
  return `rgb(${colour.map((share) => Math.round(255 * share)).join(",")})`;
}

/**
 * @param {Colour} colour
 * @param {string} text
 */
function legendEntry(colour, text) {
  const swatch = element("span", "swatch");
  swatch.style.background = css(colour);
  return element("div", "", swatch, text);
}

/** @param {{type: string}[]} items faces or features */
function typeLegend(items) {
  return Object.entries(COLOURS).flatMap(([type, colour]) => {
    const count = items.filter((item) => item.type === type).length;
    return count > 0 ? [legendEntry(colour, `${inWords(type)} (${count})`)] : [];
  });
}

/** @param {number} top of the scale */
function scaleLegend(top) {
  const ramp = element("div", "ramp");
  ramp.style.background = `linear-gradient(to right, ${RAMP.map(css).join(",")})`;
  const ticks = ["0", rounded(top / 2, 2), `≥ ${rounded(top, 2)}`].map((text) => element("span", "", text));
  return [element("div", "", "Input to result, mm"), ramp, element("div", "ticks", ...ticks)];
}
