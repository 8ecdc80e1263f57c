// The side panel: what is selected, or else what the search found.

function link(kind, id, text = LISTS[kind][id].name) {
  return html("button", { class: "link", onclick: () => select({ kind, id }, true) }, text);
}

const quiet = (...children) => html("p", { class: "quiet" }, children);
const entry = (left, right) => html("li", {}, left, html("span", { class: "number quiet" }, right));
const joined = (items) => items.flatMap((item, place) => (place ? [" + ", item] : [item]));

function listing(id, title, entries) {
  return entries.length ? [html("h3", {}, title), html("ul", { id }, entries)] : [];
}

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
    html("figcaption", {}, name, caption),
  );
}

function amount(species) {
  if (!species.concentration) return "";
  return `, ${species.constant ? "held at" : "starting at"} ${figures(species.concentration * 1e9)} nM`;
}

function reactionEntries(test) {
  return reactions
    .map((reaction, id) => ({ reaction, id }))
    .filter(({ reaction }) => test(reaction) && fastEnough(reaction))
    .sort((a, b) => b.reaction.rate - a.reaction.rate)
    .map(({ reaction, id }) =>
      entry(link("reaction", id, equation(reaction, sets)), rateOf(reaction)),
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
  const size = set.size === 1 ? "one complex" : `${set.size.toLocaleString("en")} complexes`;
  return [
    html("h2", {}, set.name),
    quiet(`${set.initial ? "Initial resting" : "Resting"} set of ${size}${amount(set)}`),
    set.hidden
      ? quiet(`${counted(set.hidden, "reaction")} of this set left out of this page`)
      : null,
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

function stepsOf(ids) {
  const side = (members) => html("div", { class: "side" }, joined(members.map((id) => figure(id))));
  return ids.map((id, place) => {
    const move = moves[id];
    const follows = place > 0 && String(moves[ids[place - 1]].products) === String(move.reactants);
    const arrow = shape(
      "svg",
      { width: 14, height: 28 },
      shape("path", { d: "M7 2V26M2 20l5 6 5-6" }),
    );
    return html(
      "div",
      { class: "step" },
      follows ? null : side(move.reactants),
      html(
        "div",
        { class: `move ${arity(move)}` },
        html("span", {}, move.type),
        arrow,
        html("span", { class: "quiet" }, rateOf(move)),
      ),
      side(move.products),
    );
  });
}

function reactionPanel(id) {
  const reaction = reactions[id];
  const side = (ids) => joined(ids.map((set) => link("set", set)));
  const isReverse = (other) =>
    String(other.reactants) === String(reaction.products) &&
    String(other.products) === String(reaction.reactants);
  return [
    html("h2", {}, side(reaction.reactants), " → ", side(reaction.products)),
    html("p", { class: "rate" }, html("i", {}, "k"), ` = ${rateOf(reaction)}`),
    listing("reverse", "Reverse", reactionEntries(isReverse)),
    reaction.pathway.length
      ? html("h3", {}, `Most probable pathway: ${counted(reaction.pathway.length, "step")}`)
      : quiet("Its pathway is left out of this page."),
    stepsOf(reaction.pathway),
  ];
}

function movePanel(id) {
  return [
    html("h2", {}, equation(moves[id], complexes)),
    quiet("A detailed reaction"),
    stepsOf([id]),
    listing(
      "pathways-of",
      "On the pathway of",
      reactionEntries((r) => r.pathway.includes(id)),
    ),
  ];
}

function found() {
  const hits = (kind, test) =>
    LISTS[kind].flatMap((species, id) => (test(species) && matches(species) ? [{ kind, id }] : []));
  const exact = ({ kind, id }) => LISTS[kind][id].name.toLowerCase() === state.query.toLowerCase();
  const all = [...hits("set", () => true), ...hits("complex", (complex) => complex.set === null)];
  return all.sort((a, b) => exact(b) - exact(a));
}

function searchPanel() {
  const hits = found();
  const described = ({ kind, id }) =>
    entry(link(kind, id), lookOf(LISTS[kind][id]).split(" ").reverse().join(" "));
  return [
    html("h2", {}, hits.length ? `${hits.length} found` : "Nothing found"),
    quiet(`Species with “${state.query}” in their name, or as a domain`),
    html("ul", { id: "hits" }, hits.map(described)),
  ];
}

function startPanel() {
  const given = (kind) =>
    LISTS[kind].flatMap((species, id) => {
      if (!species.initial || (kind === "complex" && species.resting)) return [];
      const { concentration } = species;
      return [entry(link(kind, id), concentration ? `${figures(concentration * 1e9)} nM` : "")];
    });
  return [
    html("h2", {}, "Explore the network"),
    quiet("Click a species for its structures, its reactions and all that reaches it."),
    quiet("Click a reaction for its rate and the pathway behind it."),
    quiet("Drag to pan, and scroll to zoom."),
    listing("initial", "Initial species", [...given("set"), ...given("complex")]),
  ];
}

function showPanel() {
  const panels = { set: setPanel, complex: complexPanel, reaction: reactionPanel, move: movePanel };
  const { selected, query } = state;
  const content = selected
    ? panels[selected.kind](selected.id)
    : query
      ? searchPanel()
      : startPanel();
  const panel = document.getElementById("panel");
  panel.replaceChildren(html("div", {}, content));
  panel.scrollTop = 0;
}
