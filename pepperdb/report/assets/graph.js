// A network of species and reactions, at the places that the data gives.

// Below this scale drawings cannot be read, so boxes show only a large name.
const FAR = 0.36;
const LISTS = { set: sets, complex: complexes, reaction: reactions, move: moves };

// A curve through points that never overshoots them, and is level at both ends.
function smoothly(points) {
  const slope = (a, b) => (a && b ? (b.y - a.y) / (b.x - a.x) : 0);
  const slopes = points.map((point, at) => {
    const [before, after] = [slope(points[at - 1], point), slope(point, points[at + 1])];
    return before * after > 0 ? (3 * before * after) / (before + after) : 0;
  });
  const pieces = points.slice(1).map((to, at) => {
    const from = points[at];
    const pull = (to.x - from.x) * 0.42;
    const handles = [
      from.x + pull,
      from.y + pull * slopes[at],
      to.x - pull,
      to.y - pull * slopes[at + 1],
    ];
    return `C${handles.map((value) => value.toFixed(1)).join(" ")} ${to.x} ${to.y}`;
  });
  return pieces.join("");
}

// As in the paper's figures, side reactions are greyed out.
const MINOR = 1e-4;
const fastest = {};
for (const { unit, rate } of reactions) fastest[unit] = Math.max(rate, fastest[unit] ?? 0);
const isMinor = ({ kind, ids }) =>
  kind === "reaction" &&
  ids.every((id) => reactions[id].rate < MINOR * fastest[reactions[id].unit]);

class Graph {
  constructor(section, layout) {
    Object.assign(this, { section, layout });
    this.world = shape("g", { class: "world" });
    const onclick = (event) => {
      if (!this.viewport.dragged && !event.target.closest(".species, .hub")) select(null);
    };
    const canvas = shape("svg", { onclick }, this.world);
    const waypoints = layout.edges.flatMap((edge) => edge.way.map(([x, y]) => ({ x, y })));
    const boxes = [...layout.species, ...layout.hubs, ...waypoints];
    this.viewport = new Viewport(canvas, this.world, boxes, () => this.drawWhatIsInSight());
    // Edges share stretches, so the stronger ones must lie on top: minor, usual, then lit.
    this.layers = [shape("g"), shape("g"), shape("g")];
    this.world.append(...this.layers);
    for (const hub of layout.hubs) hub.minor = isMinor(hub);
    for (const edge of layout.edges) edge.element = this.edge(edge);
    for (const node of layout.species) this.world.append((node.element = this.species(node)));
    for (const hub of layout.hubs) this.world.append((hub.element = this.hub(hub)));
    if (!layout.species.length) section.append(html("p", { class: "empty" }, "Nothing to show."));
    section.append(canvas, this.viewport.buttons());
    this.viewport.fit();
  }

  node({ x, y }, look, label, choice, ...children) {
    const attributes = {
      class: look,
      transform: `translate(${x} ${y})`,
      role: "button",
      tabindex: 0,
      "aria-label": label,
      onclick: () => this.viewport.dragged || select(choice()),
      onkeydown: (event) => event.key === "Enter" && select(choice()),
    };
    return shape("g", attributes, children);
  }

  species(node) {
    const { kind, id, width, height } = node;
    const species = LISTS[kind][id];
    const box = (shift) => ({ x: shift - width / 2, y: shift - height / 2, width, height, rx: 9 });
    const size = Math.min(height * 0.62, (1.5 * width) / species.name.length);
    return this.node(
      node,
      `species ${lookOf(species)}`,
      species.name,
      () => ({ kind, id }),
      shape("title", {}, species.name),
      species.size > 1 ? shape("rect", { ...box(4), class: "stack" }) : null,
      shape("rect", box(0)),
      shape("text", { y: height / 2 - 8 }, species.name),
      shape("text", { class: "large", style: `font-size: ${size}px` }, species.name),
    );
  }

  hub(hub) {
    const { kind, ids } = hub;
    if (kind === "complex") {
      const choice = () => ({ kind, id: ids[0] });
      const label = `Fates of ${complexes[ids[0]].name}`;
      return this.node(hub, "hub unimolecular", label, choice, shape("circle", { r: 4.5 }));
    }
    const both = ids.map((id) => LISTS[kind][id]);
    const species = kind === "move" ? complexes : sets;
    const lines = both.map((reaction) => `${equation(reaction, species)}: ${rateOf(reaction)}`);
    return this.node(
      hub,
      `hub ${arity(both[0])}`,
      equation(both[0], species),
      () => ({ kind, id: ids.find((id) => kind === "move" || fastEnough(reactions[id])) }),
      shape("title", {}, lines.join("\n")),
      shape("circle", { class: "target", r: 15 }),
      shape("circle", { r: 7.5 }),
    );
  }

  edge(edge) {
    const node = this.layout.species[edge.species];
    const hub = this.layout.hubs[edge.hub];
    const side = Math.sign(hub.x - node.x);
    const tipped = edge.made || hub.ids.length > 1;
    // Edges that run against the flow keep clear of those that follow it.
    const y = node.y + (side > 0 === edge.made ? 13 : 0);
    const tip = node.x + (side * node.width) / 2;
    const stops = [{ x: node.x + side * (edge.lane + 9), y }];
    for (const [x, level, lane] of edge.way) {
      stops.push(
        ...(lane ? [-lane, lane] : [0]).map((shift) => ({ x: x + side * shift, y: level })),
      );
    }
    const path = `M${tip} ${y}H${stops[0].x}${smoothly([...stops, hub])}`;
    const head = `M${tip + side} ${y}l${side * 9} -4v8z`;
    return shape(
      "g",
      { class: `edge${edge.made ? " made" : ""}${hub.kind === "complex" ? " fate" : ""}` },
      shape("path", { d: path }),
      tipped ? shape("path", { class: "head", d: head }) : null,
      edge.copies > 1 ? shape("text", { x: tip + side * 16, y: y - 6 }, `${edge.copies}×`) : null,
    );
  }

  drawWhatIsInSight() {
    const far = this.viewport.scale < FAR;
    this.world.classList.toggle("far", far);
    if (far) return;
    for (const node of this.viewport.inSight(this.layout.species.filter((node) => !node.drawn))) {
      const complex = complexes[node.face];
      node.drawn = true;
      if (!complex.svg) continue;
      const [width, height] = [node.width - 16, node.height - 29];
      const frame = { x: -width / 2, y: 6 - node.height / 2, width, height };
      node.element.append(filled(drawing(complex), frame, []));
    }
  }

  // `lit` is null, or holds for each kind the ids that stand out.
  refresh(lit, shown) {
    const { species, hubs, edges } = this.layout;
    const mark = (item, name, on) => item.element.classList.toggle(name, Boolean(on));
    this.world.classList.toggle("focused", Boolean(lit));
    for (const hub of hubs) {
      const left = hub.ids.filter((id) => shown(hub.kind, id));
      hub.slow = !left.length;
      hub.left = left;
      hub.lit = left.some((id) => lit?.[hub.kind].has(id));
      mark(hub, "slow", hub.slow);
      mark(hub, "lit", hub.lit);
      mark(hub, "minor", hub.minor);
      mark(
        hub,
        "selected",
        hub.ids.some((id) => isSelected(hub.kind, id)),
      );
    }
    const [linked, stillLinked] = [new Set(), new Set()];
    for (const edge of edges) {
      const hub = hubs[edge.hub];
      const node = species[edge.species];
      linked.add(node);
      if (!hub.slow) stillLinked.add(node);
      mark(edge, "slow", hub.slow);
      const isLit = hub.lit && lit[node.kind].has(node.id);
      const layer = this.layers[isLit ? 2 : hub.minor ? 0 : 1];
      if (edge.element.parentNode !== layer) layer.append(edge.element);
      mark(edge, "lit", isLit);
      mark(edge, "minor", hub.minor);
      mark(edge, "headless", !hub.left.includes(hub.ids[edge.made ? 0 : 1]));
    }
    for (const node of species) {
      node.lit = lit?.[node.kind].has(node.id);
      mark(node, "lit", node.lit);
      mark(node, "selected", isSelected(node.kind, node.id));
      mark(node, "cut-off", !node.lit && linked.has(node) && !stillLinked.has(node));
    }
  }

  // Bring the selection into view, unless it can be read where it is.
  reveal() {
    const { species, hubs, edges } = this.layout;
    const chosen = (item) => item.element.classList.contains("selected");
    const near = new Set(hubs.filter(chosen));
    const nodes = new Set(species.filter(chosen));
    for (const edge of edges) if (near.has(hubs[edge.hub])) nodes.add(species[edge.species]);
    const boxes = nodes.size ? [...nodes] : species.filter((node) => node.lit);
    if (this.viewport.scale >= FAR && this.viewport.inSight(boxes).length === boxes.length) return;
    const surroundings = boxes.map((box) => ({ ...box, width: 1100, height: 500 }));
    this.viewport.fit(boxes.length === 1 ? surroundings : boxes);
  }
}
