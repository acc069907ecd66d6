/** Turns, moves and zooms a camera by pointer, wheel and keys. The scene lies in the ball of radius 1. */
class Orbit {
  /**
   * @param {HTMLElement} canvas
   * @param {(moving: boolean) => void} onChange
   * @param {(x: number, y: number, adds: boolean) => void} onClick with the place in its pane, from -1 to 1
   */
  constructor(canvas, onChange, onClick) {
    this.canvas = canvas;
    this.onChange = onChange;
    this.camera = new THREE.OrthographicCamera(-1, 1, 1, -1, 0, 20);
    this.target = new THREE.Vector3();
    this.reach = 1;
    /** So many lie side by side, with one camera. */
    this.panes = 1;
    /** @type {Map<number, {x: number, y: number}>} */
    this.pointers = new Map();
    this.travel = 0;
    this.reset();

    canvas.addEventListener("contextmenu", (event) => event.preventDefault());
    canvas.addEventListener("wheel", (event) => this.scroll(event), { passive: false });
    canvas.addEventListener("pointerdown", (event) => {
      canvas.setPointerCapture(event.pointerId);
      this.pointers.set(event.pointerId, { x: event.clientX, y: event.clientY });
      this.travel = 0;
    });
    canvas.addEventListener("pointermove", (event) => this.drag(event));
    canvas.addEventListener("pointercancel", (event) => this.pointers.delete(event.pointerId));
    canvas.addEventListener("pointerup", (event) => {
      const clickSlack = 4;
      this.pointers.delete(event.pointerId);
      if (this.travel < clickSlack && event.button === 0)
        onClick(
          (2 * (event.offsetX % this.width)) / this.width - 1,
          1 - (2 * event.offsetY) / canvas.clientHeight,
          event.shiftKey || event.ctrlKey || event.metaKey,
        );
    });
    canvas.addEventListener("keydown", (event) => this.press(event));
  }

  /** Of one pane. */
  get width() {
    return this.canvas.clientWidth / this.panes;
  }

  reset() {
    this.reach = 1.05;
    this.target.set(0, 0, 0);
    this.camera.quaternion.setFromEuler(new THREE.Euler(1, 0, 0.6, "ZYX"));
  }

  /** The length of a pixel in the scene. */
  pixel() {
    return (2 * this.reach) / Math.max(1, Math.min(this.width, this.canvas.clientHeight));
  }

  placeCamera() {
    const { camera } = this;
    camera.right = (this.pixel() * this.width) / 2;
    camera.top = (this.pixel() * this.canvas.clientHeight) / 2;
    camera.left = -camera.right;
    camera.bottom = -camera.top;
    camera.position.set(0, 0, camera.far / 2).applyQuaternion(camera.quaternion).add(this.target);
    camera.updateProjectionMatrix();
    camera.updateMatrixWorld();
  }

  /**
   * @param {number} right
   * @param {number} down in pixels
   */
  pan(right, down) {
    const step = new THREE.Vector3(-right, down, 0).applyQuaternion(this.camera.quaternion);
    this.target.addScaledVector(step, this.pixel());
  }

  /**
   * @param {number} right
   * @param {number} down in pixels
   */
  turn(right, down) {
    const radiansPerPixel = 0.008;
    const turn = new THREE.Euler(-down * radiansPerPixel, -right * radiansPerPixel, 0);
    this.camera.quaternion.multiply(new THREE.Quaternion().setFromEuler(turn));
  }

  /** @param {KeyboardEvent} event */
  press(event) {
    const pixels = 25;
    const way = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] }[event.key];
    const factor = { "+": 0.8, "=": 0.8, "-": 1.25 }[event.key];
    if ((!way && !factor) || event.ctrlKey || event.metaKey || event.altKey) return;
    event.preventDefault();
    if (way) this[event.shiftKey ? "pan" : "turn"](pixels * way[0], pixels * way[1]);
    this.zoom(factor ?? 1);
    this.onChange(true);
  }

  /** @param {number} factor */
  zoom(factor) {
    this.reach = Math.min(5, Math.max(1e-3, this.reach * factor));
  }

  /** @param {WheelEvent} event The point under the pointer stays there. */
  scroll(event) {
    event.preventDefault();
    const right = (event.offsetX % this.width) - this.width / 2;
    const down = event.offsetY - this.canvas.clientHeight / 2;
    this.pan(-right, -down);
    this.zoom(Math.exp(event.deltaY * (event.deltaMode === 0 ? 0.0015 : 0.05)));
    this.pan(right, down);
    this.onChange(true);
  }

  /** @param {PointerEvent} event */
  drag(event) {
    const before = this.pointers.get(event.pointerId);
    if (!before) return;
    const now = { x: event.clientX, y: event.clientY };
    const [right, down] = [now.x - before.x, now.y - before.y];
    const other = [...this.pointers.values()].find((pointer) => pointer !== before);
    this.pointers.set(event.pointerId, now);
    this.travel += Math.hypot(right, down);
    if (other) {
      const [from, to] = [before, now].map(({ x, y }) => 1 + Math.hypot(x - other.x, y - other.y));
      this.zoom(from / to);
      this.pan(right / 2, down / 2);
    } else if (event.buttons !== 1 || event.shiftKey) {
      this.pan(right, down);
    } else {
      this.turn(right, down);
    }
    this.onChange(true);
  }
}
