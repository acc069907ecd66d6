/** @param {string} base64 */
function unpacked(base64) {
  const text = atob(base64);
  const bytes = new Uint8Array(text.length);
  for (let i = 0; i < text.length; ++i) bytes[i] = text.charCodeAt(i);
  return bytes.buffer;
}

/**
 * @param {THREE.BufferAttribute} points
 * @param {THREE.BufferAttribute} colours
 * @param {Uint32Array} indices
 */
function geometryOf(points, colours, indices) {
  const geometry = new THREE.BufferGeometry().setAttribute("position", points).setAttribute("color", colours);
  if (indices.length > 0) geometry.setIndex(new THREE.BufferAttribute(indices, 1));
  return geometry;
}

/** Points that each have a colour. */
class Coloured {
  /** @param {string} packed */
  constructor(packed) {
    this.points = new THREE.BufferAttribute(new Float32Array(unpacked(packed)), 3);
    this.colours = new THREE.BufferAttribute(new Float32Array(3 * this.points.count), 3);
  }

  /** @param {(point: number) => Colour} colourOf */
  paint(colourOf) {
    for (let i = 0; i < this.points.count; ++i) this.colours.set(colourOf(i), 3 * i);
    this.colours.needsUpdate = true;
  }

  /** @param {Uint32Array} indices */
  geometry(indices) {
    return geometryOf(this.points, this.colours, indices);
  }
}

/** One body's result and input, ready to be placed in a scene. */
class BodyModel {
  /** @param {PackedBody} packed */
  constructor({ solid, input, placements }) {
    this.solid = new Coloured(solid.points);
    this.faceOf = new Int32Array(unpacked(solid.faces));
    this.triangles = new Uint32Array(unpacked(solid.triangles));
    this.surface = this.solid.geometry(this.triangles);
    this.surface.computeVertexNormals();
    this.edges = this.solid.geometry(new Uint32Array(unpacked(solid.edges)));
    this.lit = this.solid.geometry(new Uint32Array());
    this.light(new Set());

    this.input = new Coloured(input.points);
    this.distances = new Float32Array(unpacked(input.distances));
    this.measured = this.input.geometry(new Uint32Array(unpacked(input.triangles)));
    this.usesRamp = false;
    const sketchPoints = 30000;
    const stride = Math.ceil(this.distances.length / sketchPoints);
    const length = Math.floor(this.distances.length / stride);
    /** A few of the input's points, for a machine that cannot turn all of it smoothly. */
    this.sketch = this.input.geometry(Uint32Array.from({ length }, (_, i) => i * stride));

    this.placements = placements.map((vectors) => {
      const [x, y, z, origin] = vectors.map((vector) => new THREE.Vector3().fromArray(vector));
      return new THREE.Matrix4().makeBasis(x, y, z).setPosition(origin);
    });
  }

  /** @param {number | undefined} top of the deviation's scale, or none for the plain input */
  paintInput(top) {
    const share = (/** @type {number} */ i) => this.distances[i] / (top ?? 1);
    this.input.paint((i) => (top ? rampColour(share(i)) : PLAIN));
    const places = Float32Array.from({ length: 2 * this.distances.length }, (_, k) => share(k >> 1) || 0);
    this.measured.setAttribute("uv", new THREE.BufferAttribute(places, 2));
    this.usesRamp = Boolean(top) && !this.distances.some(Number.isNaN);
  }

  /** @param {Set<number>} faces to be seen through the others */
  light(faces) {
    this.lit.dispose();
    this.lit.setIndex(new THREE.BufferAttribute(this.triangles.filter((point) => faces.has(this.faceOf[point])), 1));
  }
}

/**
 * The top of the deviation's scale. It leaves out the worst few points, which would make all others look alike.
 * @param {BodyModel[]} bodies
 */
function topOfScale(bodies) {
  const shareBelow = 0.995;
  const tops = bodies.map(({ distances }) => {
    const sorted = distances.filter(Number.isFinite).sort();
    return sorted[Math.floor(shareBelow * sorted.length)] || sorted.at(-1) || 0;
  });
  return Number(tops.reduce((a, b) => Math.max(a, b), 1e-6).toPrecision(2));
}
