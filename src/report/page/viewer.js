/** The 3D view. It draws only when something has changed. */
class Viewer {
  /**
   * @param {HTMLCanvasElement} canvas
   * @param {BodyModel[]} bodies
   * @param {(face: number | undefined) => void} onPick
   */
  constructor(canvas, bodies, onPick) {
    this.renderer = new THREE.WebGLRenderer({ canvas, antialias: true, alpha: true });
    this.orbit = new Orbit(canvas, (moving) => this.redraw(moving), (x, y) => onPick(this.faceAt(x, y)));
    this.solid = new THREE.Group();
    this.input = new THREE.Group();
    this.sketch = new THREE.Group();
    this.lit = new THREE.Group();
    /** @type {Map<THREE.Object3D, BodyModel>} */
    this.bodyOf = new Map();
    this.ramp = rampTexture();
    /** @type {(() => void)[]} */
    this.refreshers = [];
    this.showsInput = false;
    this.moving = false;
    this.slow = false;
    this.requested = false;
    this.rest = 0;
    bodies.forEach((body) => this.add(body));

    const lamp = new THREE.DirectionalLight(0xffffff, 0.6);
    lamp.position.set(0.25, 0.35, 1);
    this.orbit.camera.add(lamp, lamp.target);
    this.scene = new THREE.Scene();
    this.scene.add(this.normalised(), this.orbit.camera, new THREE.AmbientLight(0xffffff, 0.5));
    new ResizeObserver(() => {
      this.renderer.setPixelRatio(devicePixelRatio);
      this.renderer.setSize(canvas.clientWidth, canvas.clientHeight, false);
      this.redraw();
    }).observe(canvas);
  }

  /** @param {BodyModel} body */
  add(body) {
    const coloured = { vertexColors: THREE.VertexColors };
    const shaded = { ...coloured, side: THREE.DoubleSide, shininess: 12 };
    const surface = new THREE.MeshPhongMaterial({ ...shaded, polygonOffset: true, polygonOffsetFactor: 1 });
    const facets = new THREE.MeshPhongMaterial({ ...shaded, flatShading: true });
    const ramp = new THREE.MeshPhongMaterial({ ...shaded, flatShading: true, vertexColors: 0, map: this.ramp });
    const line =  new THREE.LineBasicMaterial({ color: 0x242c38 });
    const ghost = new THREE.MeshBasicMaterial({ color: css(LIT), depthTest: false, transparent: true, opacity: 0.3 });
    const dots = (/** @type {number} */ size) => new THREE.PointsMaterial({ ...coloured, size, sizeAttenuation: false });
    const [small, large] = [dots(2), dots(4)];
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
        [this.sketch, new THREE.Points(body.sketch, large)],
      ];
      for (const [group, object] of parts) {
        object.applyMatrix(placement);
        group.add(object);
      }
    }
  }

  /** All the layers, scaled into the orbit's ball. */
  normalised() {
    const solid = new THREE.Box3().setFromObject(this.solid);
    const box = solid.isEmpty() ? new THREE.Box3().setFromObject(this.input) : solid;
    const { center, radius } = box.getBoundingSphere(new THREE.Sphere());
    const whole = new THREE.Group().add(this.solid, this.lit, this.input, this.sketch);
    if (!box.isEmpty()) {
      whole.scale.setScalar(1 / radius);
      whole.position.copy(center).divideScalar(-radius);
    }
    return whole;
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
    const sketchy = this.showsInput && this.moving && this.slow;
    this.requested = false;
    this.solid.visible = !this.showsInput;
    this.input.visible = this.showsInput && !sketchy;
    this.sketch.visible = sketchy;
    this.refreshers.forEach((refresh) => refresh());
    this.orbit.placeCamera();
    const start = performance.now();
    this.renderer.render(this.scene, this.orbit.camera);
    if (!this.input.visible) return;
    // Reading a pixel waits until the frame is drawn.
    const context = this.renderer.getContext();
    context.readPixels(0, 0, 1, 1, context.RGBA, context.UNSIGNED_BYTE, new Uint8Array(4));
    this.slow = performance.now() - start > slowFrameMs;
  }
}
