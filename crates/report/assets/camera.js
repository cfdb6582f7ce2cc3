// A parallel projection with Z up, and the gestures that move it.

const VIEWS = {
  space: [-0.6, 0.36],
  front: [0, 0],
  side: [-Math.PI / 2, 0],
  plan: [0, Math.PI / 2],
};

/** A plane frame is first seen from the front, and a deck from above and across its length. */
function firstView(scene) {
  if (scene.flat) return VIEWS.front;
  const [low, high] = extent([scene.points], 2);
  if (high - low > 0.05 * scene.size) return VIEWS.space;
  const { points } = scene;
  const count = points.length / 3;
  const [meanX, meanY] = [0, 1].map((axis) => points.reduce((sum, v, k) => (k % 3 === axis ? sum + v : sum), 0) / count);
  let [sine, cosine] = [0, 0];
  for (let k = 0; k < points.length; k += 3) {
    const [x, y] = [points[k] - meanX, points[k + 1] - meanY];
    sine += 2 * x * y;
    cosine += x * x - y * y;
  }
  return [-Math.atan2(sine, cosine) / 2 - 0.4, 0.55];
}

class Camera {
  constructor([yaw, pitch]) {
    Object.assign(this, { yaw, pitch, scale: 1, x: 0, y: 0 });
  }

  /** The global directions of the screen's right and down, and of the way into it. */
  basis() {
    const [cy, sy] = [Math.cos(this.yaw), Math.sin(this.yaw)];
    const [cp, sp] = [Math.cos(this.pitch), Math.sin(this.pitch)];
    return [cy, -sy, 0, -sy * sp, -cy * sp, -cp, sy * cp, cy * cp, -sp];
  }

  /** A global direction on the screen, unscaled. */
  direction([x, y, z]) {
    const b = this.basis();
    return [b[0] * x + b[1] * y, b[3] * x + b[4] * y + b[5] * z];
  }

  /** Right, down and depth of each point, moved by `factor` times `motion`, from the canvas's middle. */
  project(points, motion = [], factor = 0) {
    const b = this.basis().map((value) => value * this.scale);
    const screen = new Float32Array(points.length);
    const moved = motion.length > 0;
    for (let k = 0; k < points.length; k += 3) {
      const x = points[k] + (moved ? factor * motion[k] : 0);
      const y = points[k + 1] + (moved ? factor * motion[k + 1] : 0);
      const z = points[k + 2] + (moved ? factor * motion[k + 2] : 0);
      screen[k] = this.x + b[0] * x + b[1] * y;
      screen[k + 1] = this.y + b[3] * x + b[4] * y + b[5] * z;
      screen[k + 2] = b[6] * x + b[7] * y + b[8] * z;
    }
    return screen;
  }

  /** Fills a box with the structure, at rest and at a sample of the layer's frames. */
  fit(scene, layer, width, height) {
    if (!(width > 0 && height > 0)) return;
    Object.assign(this, { scale: 1, x: 0, y: 0 });
    const every = Math.ceil(layer.scales.length / 12);
    const shapes = [this.project(scene.points)];
    layer.scales.forEach((scale, frame) => {
      if (frame % every !== 0 && frame !== layer.start) return;
      for (const sign of layer.kind === "mode" ? [1, -1] : [1]) {
        shapes.push(this.project(scene.points, layer.frame(frame), sign * scale * layer.magnification));
      }
    });
    const [across, down] = [0, 1].map((axis) => extent(shapes, axis));
    const least = 0.05 * scene.size;
    this.scale = Math.min(
      width / Math.max(across[1] - across[0], least),
      height / Math.max(down[1] - down[0], least),
    );
    this.x = (-this.scale * (across[0] + across[1])) / 2;
    this.y = (-this.scale * (down[0] + down[1])) / 2;
  }

  turn(right, down) {
    this.yaw -= right * 0.008;
    this.pitch = Math.max(-Math.PI / 2, Math.min(Math.PI / 2, this.pitch + down * 0.008));
  }

  /** Zooms about a point measured from the canvas's middle. */
  zoom(factor, [x, y] = [0, 0]) {
    this.scale *= factor;
    this.x = x + factor * (this.x - x);
    this.y = y + factor * (this.y - y);
  }

  /** Lets the pointer, the wheel and the keys move the camera, and calls `changed` when they have. */
  follow(canvas, changed) {
    const held = new Map();
    const spread = () => {
      const [a, b] = held.values();
      return Math.hypot(a[0] - b[0], a[1] - b[1]) + 1;
    };
    canvas.addEventListener("pointerdown", (event) => {
      canvas.setPointerCapture(event.pointerId);
      held.set(event.pointerId, pointerPlace(canvas, event));
    });
    for (const type of ["pointerup", "pointercancel"]) {
      canvas.addEventListener(type, (event) => held.delete(event.pointerId));
    }
    canvas.addEventListener("pointermove", (event) => {
      if (!held.has(event.pointerId)) return;
      const [from, to] = [held.get(event.pointerId), pointerPlace(canvas, event)];
      const before = held.size > 1 ? spread() : 0;
      held.set(event.pointerId, to);
      if (before) this.zoom(spread() / before, to);
      if (before || event.shiftKey || event.buttons > 1) {
        this.x += (to[0] - from[0]) / held.size;
        this.y += (to[1] - from[1]) / held.size;
      } else {
        this.turn(to[0] - from[0], to[1] - from[1]);
      }
      changed();
    });
    canvas.addEventListener("contextmenu", (event) => event.preventDefault());
    const wheel = (event) => {
      event.preventDefault();
      this.zoom(Math.exp(-event.deltaY * (event.deltaMode ? 0.04 : 0.0015)), pointerPlace(canvas, event));
      changed();
    };
    canvas.addEventListener("wheel", wheel, { passive: false });
    canvas.addEventListener("keydown", (event) => {
      const turn = { ArrowLeft: [-15, 0], ArrowRight: [15, 0], ArrowUp: [0, -15], ArrowDown: [0, 15] }[event.key];
      const zoom = { "+": 1.2, "=": 1.2, "-": 1 / 1.2 }[event.key];
      if ((!turn && !zoom) || event.ctrlKey || event.metaKey) return;
      event.preventDefault();
      if (turn) this.turn(...turn);
      else this.zoom(zoom);
      changed();
    });
  }
}

function pointerPlace(canvas, event) {
  return [event.offsetX - canvas.clientWidth / 2, event.offsetY - canvas.clientHeight / 2];
}

/** The least and greatest of one coordinate over lists of projected points. */
function extent(shapes, axis) {
  let [low, high] = [Infinity, -Infinity];
  for (const screen of shapes) {
    for (let k = axis; k < screen.length; k += 3) {
      low = Math.min(low, screen[k]);
      high = Math.max(high, screen[k]);
    }
  }
  return [low, high];
}
