// Ties the views, the panel and the controls together. A view is built when it is first shown.

const BUILDERS = {
  condensed: (section) => new Graph(section, data.graphs.condensed),
  pathways: (section) => new Graph(section, data.graphs.pathways),
  table: (section) => new Table(section),
  course: (section) => new Chart(section, data.course),
};
const views = {};

// What stands out in the graphs: all that reaches a set, a reaction's pathway, or the search's hits.
function highlighted() {
  const { selected, query } = state;
  if (!selected && !query) return null;
  const lit = { set: new Set(), complex: new Set(), reaction: new Set(), move: new Set() };
  for (const { kind, id } of selected ? [selected] : found()) lit[kind].add(id);
  const ends = (reaction) => [...reaction.reactants, ...reaction.products];
  if (selected?.kind === "set") {
    const { steps, through } = reach(selected.id);
    lit.set = new Set(steps.keys());
    lit.reaction = through;
    const names = new Set([...lit.set].map((id) => sets[id].name));
    complexes.forEach(({ fates }, id) => {
      if (fates.some(([fate]) => fate.some((name) => names.has(name)))) lit.complex.add(id);
    });
  }
  for (const id of lit.reaction) for (const move of reactions[id].pathway) lit.move.add(move);
  if (selected?.kind === "reaction") lit.set = new Set(ends(reactions[selected.id]));
  if (selected?.kind === "reaction" || selected?.kind === "move") {
    for (const id of lit.move) for (const complex of ends(moves[id])) lit.complex.add(complex);
  } else if (selected?.kind === "complex") {
    const names = complexes[selected.id].fates.flatMap(([fate]) => fate);
    sets.forEach((set, id) => names.includes(set.name) && lit.set.add(id));
    moves.forEach((move, id) => ends(move).includes(selected.id) && lit.move.add(id));
  }
  if (selected?.kind !== "reaction")
    complexes.forEach(({ set }, id) => lit.set.has(set) && lit.complex.add(id));
  return lit;
}

function refresh() {
  const wanted = new Set(reactions.filter(fastEnough).flatMap((reaction) => reaction.pathway));
  const shown = (kind, id) =>
    kind === "reaction" ? fastEnough(reactions[id]) : kind !== "move" || wanted.has(id);
  views[state.view].refresh(highlighted(), shown);
}

function select(choice, reveal = false) {
  state.selected = choice?.kind === "complex" ? choiceOf(choice.id) : choice;
  refresh();
  showPanel();
  if (reveal) views[state.view].reveal?.();
}

function show(view) {
  state.view = view;
  for (const tab of document.querySelectorAll("nav button")) {
    tab.setAttribute("aria-selected", tab.dataset.view === view);
    document.getElementById(tab.dataset.view).hidden = tab.dataset.view !== view;
  }
  const section = document.getElementById(view);
  document.getElementById("legend").hidden = !section.classList.contains("graph");
  views[view] ??= BUILDERS[view](section);
  refresh();
  if (state.selected) views[view].reveal?.();
}

// Rates in different units do not compare, so each unit has its own threshold.
function thresholdFor(unit) {
  const powers = reactions
    .filter((r) => r.unit === unit && r.rate > 0)
    .map((r) => Math.log10(r.rate));
  const min = Math.floor(powers.reduce((a, b) => Math.min(a, b), Infinity)) - 0.25;
  const max = Math.ceil(powers.reduce((a, b) => Math.max(a, b), -Infinity)) + 0.25;
  const output = html("output", {}, `any rate ${unit}`);
  const oninput = ({ target }) => {
    const rate =
      target.valueAsNumber > min ? Number((10 ** target.valueAsNumber).toPrecision(2)) : 0;
    state.thresholds[unit] = rate;
    output.textContent = rate ? `≥ ${rateOf({ rate, unit })}` : `any rate ${unit}`;
    select(state.selected);
  };
  const label = `Least rate in ${unit}`;
  const slider = html("input", {
    type: "range",
    min,
    max,
    step: 0.25,
    value: min,
    "aria-label": label,
    oninput,
  });
  return html("label", { title: label }, slider, output);
}

const search = document.getElementById("search");
search.addEventListener("input", () => {
  state.query = search.value.trim();
  select(null);
});
search.addEventListener("keydown", ({ key }) => {
  if (key === "Enter" && state.query) select(found()[0] ?? null, true);
});
addEventListener("keydown", ({ key }) => key === "Escape" && select(null));
for (const tab of document.querySelectorAll("nav button")) {
  tab.addEventListener("click", () => show(tab.dataset.view));
}
const units = new Set(
  reactions.filter((reaction) => reaction.rate > 0).map((reaction) => reaction.unit),
);
document.getElementById("thresholds").append(...[...units].sort().map(thresholdFor));
show("condensed");
select(data.around, data.around !== null);
