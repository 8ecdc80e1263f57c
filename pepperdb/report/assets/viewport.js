// A viewport pans and zooms a group within an SVG element, by mouse, touch or buttons.

class Viewport {
  constructor(canvas, world, onMove) {
    Object.assign(this, { canvas, world, onMove, boxes: [], x: 0, y: 0, scale: 1, dragged: false });
    const pointers = new Map();
    let travelled = 0;
    canvas.addEventListener("pointerdown", (event) => {
      pointers.set(event.pointerId, this.point(event));
      travelled = 0;
      this.dragged = false;
    });
    canvas.addEventListener("pointermove", (event) => {
      const from = pointers.get(event.pointerId);
      if (!from || !event.buttons) return;
      const to = this.point(event);
      pointers.set(event.pointerId, to);
      travelled += Math.hypot(to.x - from.x, to.y - from.y);
      if (travelled < 4) return;
      // Capturing any sooner would take clicks away from the nodes.
      canvas.setPointerCapture(event.pointerId);
      this.dragged = true;
      const pivot = [...pointers.values()].find((point) => point !== to);
      if (!pivot) return this.move(this.x + to.x - from.x, this.y + to.y - from.y, this.scale);
      const spread = (point) => Math.max(1, Math.hypot(point.x - pivot.x, point.y - pivot.y));
      this.zoom(spread(to) / spread(from), pivot);
    });
    for (const type of ["pointerup", "pointercancel", "pointerleave"]) {
      canvas.addEventListener(type, (event) => pointers.delete(event.pointerId));
    }
    const onWheel = (event) => {
      event.preventDefault();
      const speed = event.deltaMode ? 0.05 : event.ctrlKey ? 0.01 : 0.002;
      this.zoom(Math.exp(-event.deltaY * speed), this.point(event));
    };
    canvas.addEventListener("wheel", onWheel, { passive: false });
  }

  get frame() {
    return this.canvas.getBoundingClientRect();
  }

  point(event) {
    return { x: event.clientX - this.frame.left, y: event.clientY - this.frame.top };
  }

  move(x, y, scale) {
    Object.assign(this, { x, y, scale });
    this.world.setAttribute("transform", `translate(${x} ${y}) scale(${scale})`);
    this.onMove();
  }

  zoom(factor, pivot = { x: this.frame.width / 2, y: this.frame.height / 2 }) {
    const ratio = Math.min(6, Math.max(0.01, this.scale * factor)) / this.scale;
    const toward = (from, to) => to + (from - to) * ratio;
    this.move(toward(this.x, pivot.x), toward(this.y, pivot.y), this.scale * ratio);
  }

  // Returns the position and the scale at which some boxes fill the frame.
  fitting(boxes) {
    const { width, height } = this.frame;
    const range = (centre, size) =>
      boxes.reduce(
        ([low, high], box) => {
          const half = (box[size] ?? 0) / 2;
          return [Math.min(low, box[centre] - half), Math.max(high, box[centre] + half)];
        },
        [Infinity, -Infinity],
      );
    const [left, right] = range("x", "width");
    const [top, bottom] = range("y", "height");
    const most = Math.min(1.3, (width - 40) / (right - left), (height - 40) / (bottom - top));
    const scale = Math.max(most, 0.01);
    return [(width - (left + right) * scale) / 2, (height - (top + bottom) * scale) / 2, scale];
  }

  fit(boxes = this.boxes) {
    if (boxes.length && this.frame.width) this.move(...this.fitting(boxes));
  }

  inSight(boxes) {
    const { width, height } = this.frame;
    const within = (centre, size, shift, limit) =>
      Math.abs(centre * this.scale + shift - limit / 2) < (limit + size * this.scale) / 2;
    return boxes.filter(
      (box) => within(box.x, box.width, this.x, width) && within(box.y, box.height, this.y, height),
    );
  }

  buttons() {
    const button = (text, label, onclick) => html("button", { "aria-label": label, onclick }, text);
    return html(
      "div",
      { class: "zoom" },
      button("−", "Zoom out", () => this.zoom(1 / 1.5)),
      button("+", "Zoom in", () => this.zoom(1.5)),
      button("Fit", "Fit the whole graph", () => this.fit()),
    );
  }
}
