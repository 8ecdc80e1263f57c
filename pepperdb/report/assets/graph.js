// A graph draws some of the condensed reactions, with the species on both sides of them.

// Below this scale the drawings cannot be read, so boxes show only a large name.
const FAR = 0.45;
const THUMBNAIL = { width: 200, height: 140 };
// As in the paper's figures, side reactions are grey. They carry less than this part of the most.
const MINOR = 1e-3;

// Returns a curve through points that never overshoots them, and is level at both ends.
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

// Lays out some links, and with them the resting sets and the transients that are asked for.
function layoutOf({ linkIds, setIds = [], transients = [] }) {
  const nodes = new Map();
  const nodeOf = (kind, id) => {
    const { name, initial, face = id } = listOf(kind)[id];
    if (!nodes.has(name)) {
      const [width, height] = complexes[face].size;
      const scale = Math.min(0.85, THUMBNAIL.width / width, THUMBNAIL.height / height);
      const room = Math.max(width * scale, Math.min(9.6 * name.length, 400), 70);
      nodes.set(name, { kind, id, face, initial, width: room + 16, height: height * scale + 33 });
    }
    return nodes.get(name);
  };
  const setNode = (id) => nodeOf("set", id);
  const hubs = linkIds.map((link) => {
    const { ids, flux } = links[link];
    const { reactants, products, leak } = reactions[ids[0]];
    const sides = { reactants: reactants.map(setNode), products: products.map(setNode) };
    return { kind: "reaction", ids, flux, leak, ...sides };
  });
  for (const id of transients) {
    const sides = { reactants: [nodeOf("complex", id)], products: fatesOf(id).map(setNode) };
    hubs.push({ kind: "complex", ids: [id], ...sides });
  }
  setIds.forEach(setNode);
  const species = [...nodes.values()];
  const edges = arrange(species, hubs);
  return { species, hubs, edges, boxes: [...species, ...hubs, ...edges.flatMap(({ way }) => way)] };
}

// Lists the resting sets of this page that a transient may end up as.
function fatesOf(id) {
  const names = new Set(complexes[id].fates.flatMap(([fate]) => fate));
  return sets.flatMap(({ name }, set) => (names.has(name) ? [set] : []));
}

class Graph {
  constructor(frame) {
    this.layout = layoutOf({ linkIds: [] });
    this.world = shape("g", { class: "world" });
    const onclick = (event) => {
      if (!this.viewport.dragged && !event.target.closest(".species, .hub")) select(null);
    };
    const canvas = shape("svg", { onclick }, this.world);
    this.viewport = new Viewport(canvas, this.world, () => this.drawWhatIsInSight());
    this.mostFlux = links.reduce((most, { flux }) => Math.max(most, flux), 0);
    frame.append(canvas, this.viewport.buttons());
  }

  // `hidden` tells how many of a resting set's reactions are not in the layout.
  draw(layout, hidden) {
    this.layout = layout;
    // Edges share stretches, so the minor ones lie lowest, then the usual ones, then the lit ones.
    this.layers = [shape("g"), shape("g"), shape("g")];
    this.world.replaceChildren(...this.layers);
    for (const hub of layout.hubs) hub.minor = hub.flux < MINOR * this.mostFlux;
    for (const edge of layout.edges) edge.element = this.edge(edge);
    for (const node of layout.species) {
      node.element = this.species(node, node.kind === "set" ? hidden(node.id) : 0);
      this.world.append(node.element);
    }
    for (const hub of layout.hubs) this.world.append((hub.element = this.hub(hub)));
    this.viewport.boxes = layout.boxes;
    this.viewport.fit();
  }

  node({ x, y }, look, label, choice, ...children) {
    const attributes = {
      class: look,
      transform: `translate(${x} ${y})`,
      role: "button",
      tabindex: 0,
      "aria-label": label,
      onclick: () => this.viewport.dragged || select(choice),
      onkeydown: (event) => event.key === "Enter" && select(choice),
    };
    return shape("g", attributes, children);
  }

  species(node, hidden) {
    const { kind, id, width, height } = node;
    const species = listOf(kind)[id];
    const box = (shift) => ({ x: shift - width / 2, y: shift - height / 2, width, height, rx: 9 });
    const size = Math.min(height * 0.62, 34, (1.6 * width) / species.name.length);
    const corner = { class: "more", x: width / 2 - 2, y: -height / 2 + 5 };
    const more = hidden ? `, in ${counted(hidden, "hidden reaction")}` : "";
    return this.node(
      node,
      `species ${lookOf(species)}`,
      species.name,
      { kind, id },
      shape("title", {}, species.name + more),
      kind === "set" && species.size > 1 ? shape("rect", { ...box(4), class: "stack" }) : null,
      shape("rect", box(0)),
      shape("text", { class: "name", y: height / 2 - 8 }, species.name),
      shape("text", { class: "large", style: `font-size: ${size}px` }, species.name),
      hidden ? shape("text", corner, `+${hidden}`) : null,
    );
  }

  hub(hub) {
    const choice = { kind: hub.kind, id: hub.ids[0] };
    if (hub.kind === "complex") {
      const label = `Fates of ${complexes[choice.id].name}`;
      return this.node(hub, "hub unimolecular", label, choice, shape("circle", { r: 4.5 }));
    }
    const both = hub.ids.map((id) => reactions[id]);
    const lines = both.map((reaction) => `${equation(reaction)}: ${rateOf(reaction)}`);
    if (data.flux) lines.push(`Net flux: ${molar(hub.flux)}`);
    if (hub.leak) lines.push("Needs a leak");
    return this.node(
      hub,
      `hub ${kindOf(both[0])}${hub.minor ? " minor" : ""}`,
      equation(both[0]),
      choice,
      shape("title", {}, lines.join("\n")),
      shape("circle", { class: "target", r: 15 }),
      hub.leak ? shape("path", { d: "M0 -11L11 0 0 11 -11 0z" }) : shape("circle", { r: 8.5 }),
    );
  }

  edge({ node, hub, made, copies, way }) {
    const side = Math.sign(hub.x - node.x);
    const tipped = made || hub.ids.length > 1;
    // Edges that run against the flow keep clear of those that follow it.
    const y = node.y + (side > 0 === made ? 14 : 0);
    const tip = node.x + (side * node.width) / 2;
    const stops = [{ x: node.x + side * (node.lane + 11), y }];
    for (const { x, y, lane } of way) {
      stops.push(...(lane ? [-lane, lane] : [0]).map((shift) => ({ x: x + side * shift, y })));
    }
    const d = `M${tip + (tipped ? side * 9 : 0)} ${y}H${stops[0].x}${smoothly([...stops, hub])}`;
    const head = `M${tip + side} ${y}l${side * 10} -5v10z`;
    const marks = { made, fate: hub.kind === "complex", leak: hub.leak, minor: hub.minor };
    const weight = this.mostFlux ? 1 + 2 * Math.sqrt((hub.flux ?? 0) / this.mostFlux) : 1.4;
    return shape(
      "g",
      {
        class: ["edge", ...Object.keys(marks).filter((name) => marks[name])].join(" "),
        style: `--weight: ${weight.toFixed(2)}px`,
      },
      shape("path", { class: "line", d }),
      tipped ? shape("path", { class: "head", d: head }) : null,
      copies > 1 ? shape("text", { x: tip + side * 18, y: y - 7 }, `${copies}×`) : null,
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
      const [width, height] = [node.width - 16, node.height - 33];
      const frame = { x: -width / 2, y: 6 - node.height / 2, width, height };
      node.element.append(filled(drawing(complex), frame, []));
    }
  }

  // `lit` is null, or holds for each kind the ids that stand out.
  refresh(lit) {
    const { species, hubs, edges } = this.layout;
    const mark = (item, name, on) => item.element.classList.toggle(name, Boolean(on));
    this.world.classList.toggle("focused", Boolean(lit));
    for (const item of [...species, ...hubs]) {
      const ids = item.ids ?? [item.id];
      item.lit = ids.some((id) => lit?.[item.kind].has(id));
      item.selected = ids.some((id) => isSelected(item.kind, id));
      mark(item, "lit", item.lit);
      mark(item, "selected", item.selected);
    }
    for (const edge of edges) {
      const isLit = edge.hub.lit && edge.node.lit;
      const layer = this.layers[isLit ? 2 : edge.hub.minor ? 0 : 1];
      if (edge.element.parentNode !== layer) layer.append(edge.element);
      mark(edge, "lit", isLit);
    }
  }

  // Brings the selection into view, unless it can be read where it is.
  reveal() {
    const { species, hubs } = this.layout;
    const chosen = (item) => item.selected;
    const boxes = [...new Set([...species.filter(chosen), ...hubs.filter(chosen).flatMap(endsOf)])];
    if (this.viewport.scale >= FAR && this.viewport.inSight(boxes).length === boxes.length) return;
    const surroundings = boxes.map((box) => ({ ...box, width: 1100, height: 500 }));
    this.viewport.fit(boxes.length === 1 ? surroundings : boxes);
  }
}
