/** The 3D view. It draws only when something has changed. */
class Viewer {
  /**
   * @param {HTMLCanvasElement} canvas
   * @param {(face: number | undefined, adds: boolean) => void} onPick
   */
  constructor(canvas, onPick) {
    this.renderer = new THREE.WebGLRenderer({ canvas, antialias: true, alpha: true });
    this.orbit = new Orbit(canvas, (moving) => this.redraw(moving), (x, y, adds) => onPick(this.faceAt(x, y), adds));
    this.solid = new THREE.Group();
    this.input = new THREE.Group();
    this.overlay = new THREE.Group();
    this.sketch = new THREE.Group();
    this.lit = new THREE.Group();
    this.layers = [this.solid, this.lit, this.input, this.overlay, this.sketch];
    this.whole = new THREE.Group().add(...this.layers);
    /** @type {Map<THREE.Object3D, BodyModel>} */
    this.bodyOf = new Map();
    this.ramp = rampTexture();
    /** @type {(() => void)[]} */
    this.refreshers = [];
    /** @type {{dispose(): void}[]} What the graphics card holds of the bodies. */
    this.held = [];
    /** @type {Layout} */
    this.layout = "solid";
    this.moving = false;
    this.slow = false;
    this.requested = false;
    this.rest = 0;

    const lamp = new THREE.DirectionalLight(0xffffff, 0.6);
    lamp.position.set(0.25, 0.35, 1);
    this.orbit.camera.add(lamp, lamp.target);
    this.scene = new THREE.Scene();
    this.scene.add(this.whole, this.orbit.camera, new THREE.AmbientLight(0xffffff, 0.5));
    new ResizeObserver(() => {
      this.renderer.setPixelRatio(devicePixelRatio);
      this.renderer.setSize(canvas.clientWidth, canvas.clientHeight, false);
      this.redraw();
    }).observe(canvas);
  }

  /**
   * @param {BodyModel[]} bodies in place of those that it has
   * @param {boolean} keepsCamera
   */
  load(bodies, keepsCamera) {
    for (const item of this.held.splice(0)) item.dispose();
    for (const layer of this.layers) layer.remove(...layer.children);
    this.bodyOf.clear();
    this.refreshers = [];
    bodies.forEach((body) => this.add(body));
    if (!keepsCamera) this.fit();
  }

  /** @param {Layout} layout */
  arrange(layout) {
    this.layout = layout;
    this.orbit.panes = layout === "beside" ? 2 : 1;
    this.redraw();
  }

  /** @param {BodyModel} body */
  add(body) {
    const coloured = { vertexColors: THREE.VertexColors };
    const shaded = { ...coloured, side: THREE.DoubleSide, shininess: 12 };
    const surface = new THREE.MeshPhongMaterial({ ...shaded, polygonOffset: true, polygonOffsetFactor: 1 });
    const facets = new THREE.MeshPhongMaterial({ ...shaded, flatShading: true });
    const ramp = new THREE.MeshPhongMaterial({ ...shaded, flatShading: true, vertexColors: 0, map: this.ramp });
    const line = new THREE.LineBasicMaterial({ color: 0x242c38 });
    const ghost = new THREE.MeshBasicMaterial({ color: css(LIT), depthTest: false, transparent: true, opacity: 0.3 });
    const dots = (/** @type {number} */ size) => new THREE.PointsMaterial({ ...coloured, size, sizeAttenuation: false });
    const [small, large] = [dots(2), dots(4)];
    const faint = { color: css(OVERLAY), transparent: true, opacity: 0.45 };
    const wires = new THREE.MeshBasicMaterial({ ...faint, wireframe: true });
    const specks = new THREE.PointsMaterial({ ...faint, size: 2, sizeAttenuation: false });
    this.held.push(body.surface, body.edges, body.lit, body.measured, body.sketch);
    for (const placement of body.placements) {
      const faces = new THREE.Mesh(body.surface, surface);
      this.bodyOf.set(faces, body);
      const mesh = new THREE.Mesh(body.measured, facets);
      this.refreshers.push(() => (mesh.material = body.usesRamp ? ramp : facets));
      /** @type {[THREE.Group, THREE.Object3D][]} */
      const parts = [
        [this.solid, faces],
        [this.solid, new THREE.LineSegments(body.edges, line)],
        [this.lit, new THREE.Mesh(body.lit, ghost)],
        [this.input, body.measured.index ? mesh : new THREE.Points(body.measured, small)],
        [this.overlay, body.measured.index ? new THREE.Mesh(body.measured, wires) : new THREE.Points(body.measured, specks)],
        [this.sketch, new THREE.Points(body.sketch, large)],
      ];
      for (const [group, object] of parts) {
        object.applyMatrix(placement);
        group.add(object);
      }
    }
  }

  /** Scales all the layers into the orbit's ball, and looks at that from the start. */
  fit() {
    this.whole.scale.setScalar(1);
    this.whole.position.set(0, 0, 0);
    this.whole.updateMatrixWorld();
    const solid = new THREE.Box3().setFromObject(this.solid);
    const box = solid.isEmpty() ? new THREE.Box3().setFromObject(this.input) : solid;
    const { center, radius } = box.getBoundingSphere(new THREE.Sphere());
    if (!box.isEmpty()) {
      this.whole.scale.setScalar(1 / radius);
      this.whole.position.copy(center).divideScalar(-radius);
    }
    this.orbit.reset();
    this.redraw();
  }

  /**
   * @param {number} x
   * @param {number} y
   */
  faceAt(x, y) {
    const ray = new THREE.Raycaster();
    ray.setFromCamera({ x, y }, this.orbit.camera);
    const [hit] = ray.intersectObjects([...this.bodyOf.keys()]);
    return hit?.face ? this.bodyOf.get(hit.object)?.faceOf[hit.face.a] : undefined;
  }

  /** @param {boolean} moving */
  redraw(moving = false) {
    const restMs = 250;
    this.moving = moving;
    clearTimeout(this.rest);
    if (moving) this.rest = setTimeout(() => this.redraw(), restMs);
    if (this.requested) return;
    this.requested = true;
    requestAnimationFrame(() => this.draw());
  }

  draw() {
    const slowFrameMs = 70;
    const { renderer, orbit, layout } = this;
    const input = this.moving && this.slow ? this.sketch : layout === "overlaid" ? this.overlay : this.input;
    const panes = { solid: [[this.solid]], input: [[input]], beside: [[input], [this.solid]], overlaid: [[input, this.solid]] };
    this.requested = false;
    this.refreshers.forEach((refresh) => refresh());
    orbit.placeCamera();
    const start = performance.now();
    renderer.setScissorTest(true);
    panes[layout].forEach((shown, pane) => {
      for (const layer of this.layers) layer.visible = layer === this.lit || shown.includes(layer);
      renderer.setViewport(pane * orbit.width, 0, orbit.width, orbit.canvas.clientHeight);
      renderer.setScissor(pane * orbit.width, 0, orbit.width, orbit.canvas.clientHeight);
      renderer.render(this.scene, orbit.camera);
    });
    if (layout === "solid" || input === this.sketch) return;
    // Reading a pixel waits until the frame is drawn.
    const context = renderer.getContext();
    context.readPixels(0, 0, 1, 1, context.RGBA, context.UNSIGNED_BYTE, new Uint8Array(4));
    this.slow = performance.now() - start > slowFrameMs;
  }
}
