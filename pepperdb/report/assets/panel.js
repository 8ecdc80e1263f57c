// The side panel shows what is selected, or else what the search found.

function link(kind, id, text = listOf(kind)[id].name) {
  return html("button", { class: "link", onclick: () => select({ kind, id }, true) }, text);
}

const joined = (items) => items.flatMap((item, place) => (place ? [" + ", item] : [item]));
const action = (text, onclick) => html("button", { class: "action", onclick }, text);
const energyOf = ({ energy }) => `ΔG = ${energy.toFixed(1).replace("-", "−")} kcal/mol`;

function choiceOf(id) {
  return complexes[id].set === null
    ? { kind: "complex", id }
    : { kind: "set", id: complexes[id].set };
}

function figure(id, ...caption) {
  const complex = complexes[id];
  const choice = choiceOf(id);
  const name = isSelected(choice.kind, choice.id)
    ? html("b", {}, complex.name)
    : link(choice.kind, choice.id, complex.name);
  return html(
    "figure",
    { class: `box ${lookOf(complex)}` },
    complex.svg ? drawing(complex) : html("code", {}, complex.kernel),
    html(
      "figcaption",
      {},
      name,
      complex.energy === null ? null : html("span", { class: "energy" }, energyOf(complex)),
      caption,
    ),
  );
}

function amount(species) {
  if (!species.concentration) return "";
  return `, ${species.constant ? "held at" : "starting at"} ${molar(species.concentration)}`;
}

// Lists the reactions that pass a test, with the largest flux first.
function reactionEntries(test, most = Infinity) {
  return reactions
    .map((reaction, id) => ({ reaction, id }))
    .filter(({ reaction }) => test(reaction))
    .sort((a, b) => b.reaction.flux - a.reaction.flux || b.reaction.rate - a.reaction.rate)
    .slice(0, most)
    .map(({ reaction, id }) =>
      entry(html("span", {}, link("reaction", id, equation(reaction)), leakMark(reaction)), [
        rateOf(reaction),
        data.flux ? html("small", {}, `flux ${molar(reaction.flux)}`) : null,
      ]),
    );
}

function setPanel(id) {
  const set = sets[id];
  const members = set.members.map(([member, share]) =>
    figure(
      member,
      ` · ${percent(share)}`,
      set.size > 1
        ? html("div", { class: "share" }, html("div", { style: `width: ${share * 100}%` }))
        : null,
      html("code", {}, complexes[member].kernel),
    ),
  );
  const rest = set.size - members.length;
  const sources = [...reach(id).steps].slice(1);
  const size = counted(set.size, "complex");
  return [
    html("h2", {}, set.name),
    quiet(`${set.initial ? "Initial resting" : "Resting"} set of ${size}${amount(set)}`),
    set.hidden
      ? quiet(`${counted(set.hidden, "reaction")} of this set left out of this page`)
      : null,
    html(
      "p",
      { class: "actions" },
      linksOf(id).length ? action("Show its reactions", () => showInGraph(PARTS.reactionsOf(id))) : null,
      set.maker === null ? null : action("Show how it is made", () => showInGraph(PARTS.routeToSet(id))),
    ),
    html("h3", {}, "Members and their shares"),
    html("div", { class: "members" }, members),
    rest
      ? quiet(`and ${rest.toLocaleString("en")} more, with ${percent(set.rest)} between them`)
      : null,
    listing(
      "made",
      "Made by",
      reactionEntries((reaction) => reaction.products.includes(id)),
    ),
    listing(
      "used",
      "Used by",
      reactionEntries((reaction) => reaction.reactants.includes(id)),
    ),
    listing(
      "sources",
      "Reached from",
      sources.map(([source, steps]) => entry(link("set", source), counted(steps, "slow step"))),
    ),
  ];
}

function complexPanel(id) {
  const complex = complexes[id];
  const named = (name) => {
    const set = sets.findIndex((candidate) => candidate.name === name);
    return set < 0 ? name : link("set", set);
  };
  const kind = complex.resting ? "resting" : "transient";
  return [
    html("h2", {}, complex.name),
    quiet(`${complex.initial ? "Initial" : "A"} ${kind} complex${amount(complex)}`),
    figure(id, html("code", {}, complex.kernel)),
    listing(
      "fates",
      "Likeliest fates",
      complex.fates.map(([names, p]) =>
        entry(html("span", {}, joined(names.map(named))), percent(p)),
      ),
    ),
  ];
}

function reactionPanel(id) {
  const reaction = reactions[id];
  const side = (ids) => joined(ids.map((set) => link("set", set)));
  const isReverse = (other) =>
    String(other.reactants) === String(reaction.products) &&
    String(other.products) === String(reaction.reactants);
  return [
    html("h2", {}, side(reaction.reactants), " → ", side(reaction.products), leakMark(reaction)),
    html("p", { class: "rate" }, html("i", {}, "k"), ` = ${rateOf(reaction)}`),
    data.flux ? quiet(`${molar(reaction.flux)} passes through it ${fluxBasis()}.`) : null,
    reaction.leak ? quiet("It happens only by a leak, which is a step that no toehold starts.") : null,
    listing("reverse", "Reverse", reactionEntries(isReverse)),
    reaction.pathway.length
      ? html("h3", {}, `Most probable pathway: ${counted(reaction.pathway.length, "step")}`)
      : null,
    stepsOf(reaction.pathway),
  ];
}

function found() {
  const hits = (kind, test) =>
    listOf(kind).flatMap((species, id) => (test(species) && matches(species) ? [{ kind, id }] : []));
  const exact = ({ kind, id }) => listOf(kind)[id].name.toLowerCase() === state.query.toLowerCase();
  const all = [...hits("set", () => true), ...hits("complex", (complex) => complex.set === null)];
  return all.sort((a, b) => exact(b) - exact(a));
}

function searchPanel() {
  const hits = found();
  const leaks = reactionEntries(({ leak }) => leak && state.query.toLowerCase() === "leak");
  const count = hits.length + leaks.length;
  const described = ({ kind, id }) =>
    entry(link(kind, id), lookOf(listOf(kind)[id]).split(" ").reverse().join(" "));
  return [
    html("h2", {}, count ? `${count} found` : "Nothing found"),
    quiet(`Species with “${state.query}” in their name, or as a domain`),
    html("ul", { id: "hits" }, hits.map(described)),
    listing("leaks", "Reactions that need a leak", leaks),
  ];
}

function startPanel() {
  const given = (kind) =>
    listOf(kind).flatMap((species, id) => {
      if (!species.initial || (kind === "complex" && species.resting)) return [];
      const { concentration } = species;
      return [entry(link(kind, id), concentration === null ? "not given" : molar(concentration))];
    });
  return [
    html("h2", {}, "Explore the network"),
    quiet("Click a species for its structures, its reactions and all that reaches it."),
    quiet("Click a reaction for its rate and the pathway behind it."),
    quiet("Drag to pan, and scroll to zoom."),
    listing("leaks", "The largest leaks", reactionEntries(({ leak }) => leak, 5)),
    listing("initial", "Initial species", [...given("set"), ...given("complex")]),
  ];
}

function showPanel() {
  const panels = { set: setPanel, complex: complexPanel, reaction: reactionPanel };
  const { selected, query } = state;
  const content = selected
    ? panels[selected.kind](selected.id)
    : query
      ? searchPanel()
      : startPanel();
  const panel = byId("panel");
  panel.replaceChildren(html("div", {}, content));
  panel.scrollTop = 0;
}
