// This view chooses what the graph shows, and says what it hides. The links come ranked, so a
// thinned graph is simply the first few of them.

// A graph of up to `FEW_LINKS` is shown whole. A larger one opens with as many as can be read.
const [FEW_LINKS, MOST_LINKS, LEAST_LINKS, READABLE] = [14, 30, 5, 0.36];

const firstIds = (count) => Array.from({ length: count }, (_, id) => id);
const linkEnds = (link) => endsOf(reactions[links[link].ids[0]]);
const linksOf = (set) => firstIds(links.length).filter((link) => linkEnds(link).includes(set));

// Lists some links, and those by which their reactants are mainly made, back to the start.
function routeTo(linkIds) {
  const route = new Set(linkIds);
  for (const link of route) {
    for (const set of reactions[links[link].ids[0]].reactants) {
      if (sets[set].maker !== null) route.add(sets[set].maker);
    }
  }
  return [...route].reverse();
}

// Each of these is a part that the graph can show alone.
const PARTS = {
  reactionsOf(set) {
    const all = linksOf(set);
    const title = `${all.length > MOST_LINKS ? "The main" : "The"} reactions of ${sets[set].name}`;
    return { title, linkIds: all.slice(0, MOST_LINKS), setIds: [set] };
  },
  routeToSet: (set) => ({
    title: `The main route to ${sets[set].name}`,
    linkIds: routeTo([sets[set].maker]),
  }),
  routeToReaction: (id) => ({
    title: `The main route to ${equation(reactions[id])}`,
    linkIds: routeTo([reactions[id].link]),
  }),
  fatesOf: (id) => ({ title: `The fates of ${complexes[id].name}`, linkIds: [], transients: [id] }),
};

class Network {
  constructor(section) {
    this.graph = new Graph(section.querySelector(".graph"));
    this.caption = html("p");
    this.slider = html("input", {
      type: "range",
      min: Math.min(1, links.length),
      max: links.length,
      "aria-label": "How many reactions to show",
      oninput: () => this.show(null),
    });
    const onclick = () => this.show(null);
    this.back = html("button", { class: "action", onclick }, "Back to the overview");
    byId("thinning").append(this.slider, this.back, this.caption);
    this.slider.value = this.readableCount();
    this.show(null);
  }

  readableCount() {
    if (links.length <= FEW_LINKS) return links.length;
    let count = Math.min(links.length, MOST_LINKS);
    // A side reaction is not worth the room unless it is part of a route to a larger one.
    const minor = (link) => !data.around && link.flux < MINOR * this.graph.mostFlux;
    while (count > LEAST_LINKS && minor(links[count - 1])) count--;
    const scale = () => this.graph.viewport.fitting(layoutOf(this.overview(count)).boxes)[2];
    while (count > LEAST_LINKS && scale() < READABLE) count--;
    return count;
  }

  // The sets that do not react are shown once nothing else is hidden.
  overview(count) {
    const [linkIds, all] = [firstIds(count), count === links.length];
    const inView = new Set(linkIds.flatMap(linkEnds));
    const transients = data.transients.filter((id) => all || fatesOf(id).some((s) => inView.has(s)));
    return { linkIds, setIds: all ? firstIds(sets.length) : [], transients };
  }

  // Shows one of the `PARTS`, or with null as much of the whole as the slider asks for.
  show(part) {
    const { linkIds, ...rest } = part ?? this.overview(this.slider.valueAsNumber);
    const layout = layoutOf({ linkIds, ...rest });
    const shown = new Set(linkIds);
    const hidden = sets.map((set) => set.hidden);
    for (const reaction of reactions.filter(({ link }) => !shown.has(link))) {
      for (const set of new Set(endsOf(reaction))) hidden[set]++;
    }
    this.slider.hidden = Boolean(part) || links.length < 2;
    this.back.hidden = !part;
    this.caption.replaceChildren(...this.described(part, linkIds, layout));
    const needs = {
      transients: layout.species.some(({ kind }) => kind === "complex"),
      leaks: layout.hubs.some(({ leak }) => leak),
      flux: data.flux,
      hidden: hidden.some(Boolean),
    };
    for (const item of document.querySelectorAll("#legend [data-needs]")) {
      item.hidden = !needs[item.dataset.needs];
    }
    // The caption and the legend decide how much room the graph has, so it is drawn last.
    this.graph.draw(layout, (set) => hidden[set]);
    this.refresh();
  }

  described(part, linkIds, layout) {
    const count = sum(linkIds.map((link) => links[link].ids.length));
    const inView = layout.species.filter(({ kind }) => kind === "set").length;
    const { reactions: allReactions, sets: allSets } = data.whole;
    const [reactionsText, setsText] = [counted(allReactions, "reaction"), counted(allSets, "resting set")];
    if (!part && count === allReactions && inView === allSets) {
      const widths = data.flux ? ` Widths show net flux ${fluxBasis()}.` : "";
      return [html("b", {}, "The whole network"), `: ${reactionsText} and ${setsText}.${widths}`];
    }
    const centre = data.around && listOf(data.around.kind)[data.around.id].name;
    const nearest = `Nearest to ${centre ?? "the initial species"}`;
    const title = part?.title ?? (data.flux && !centre ? "The main routes by flux" : nearest);
    let text = `: ${whole(count)} of ${reactionsText} and ${whole(inView)} of ${setsText}.`;
    if (data.flux?.total) {
      const share = sum(linkIds.map((link) => links[link].flux)) / data.flux.total;
      const carried = share > 0.999 ? "over 99.9%" : percent(share);
      text += ` They carry ${carried} of the net flux ${fluxBasis()}.`;
    }
    const leaks = (list) => list.filter(({ leak }) => leak).length;
    const unseen = leaks(reactions) - leaks(linkIds.flatMap((link) => links[link].ids.map((id) => reactions[id])));
    if (unseen) text += ` This hides ${counted(unseen, "leak")}.`;
    return [html("b", {}, title), text];
  }

  refresh() {
    this.graph.refresh(highlighted());
  }

  // A selection that the graph hides is shown alone, with what leads to it.
  reveal() {
    const { species, hubs } = this.graph.layout;
    if ([...species, ...hubs].some(({ selected }) => selected)) return this.graph.reveal();
    const { kind, id } = state.selected;
    if (kind === "set") this.show(PARTS.reactionsOf(id));
    if (kind === "reaction") this.show(PARTS.routeToReaction(id));
    if (kind === "complex" && data.transients.includes(id)) this.show(PARTS.fatesOf(id));
  }
}

// Returns what stands out: all that reaches a set, the ends of a reaction, or the search's hits.
function highlighted() {
  const { selected, query } = state;
  if (!selected && !query) return null;
  const lit = { set: new Set(), complex: new Set(), reaction: new Set() };
  for (const { kind, id } of selected ? [selected] : found()) lit[kind].add(id);
  if (selected?.kind === "reaction") lit.set = new Set(endsOf(reactions[selected.id]));
  if (selected?.kind === "complex") lit.set = new Set(fatesOf(selected.id));
  if (selected?.kind === "set") {
    const { steps, through } = reach(selected.id);
    lit.set = new Set(steps.keys());
    lit.reaction = through;
    lit.complex = new Set(data.transients.filter((id) => fatesOf(id).some((s) => steps.has(s))));
  }
  return lit;
}
