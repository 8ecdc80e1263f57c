// The data, and what every part of the page uses. Text only ever enters the page as text nodes.

const data = JSON.parse(document.getElementById("data").textContent);
const { complexes, sets, reactions, moves } = data;

// `selected` is null, or has a `kind` ("set", "complex", "reaction" or "move") and an `id`.
const state = { view: "condensed", selected: null, query: "", thresholds: {} };

function filled(node, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (name.startsWith("on")) node.addEventListener(name.slice(2), value);
    else node.setAttribute(name, value);
  }
  node.append(...children.flat(Infinity).filter((child) => child !== null));
  return node;
}

function html(tag, attributes = {}, ...children) {
  return filled(document.createElement(tag), attributes, children);
}

function shape(tag, attributes = {}, ...children) {
  return filled(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);
}

function drawing(complex) {
  const parsed = new DOMParser().parseFromString(complex.svg, "image/svg+xml");
  return document.importNode(parsed.documentElement, true);
}

function figures(value) {
  const size = Math.abs(value);
  if (size === 0 || (size >= 0.001 && size < 9995)) return String(Number(value.toPrecision(3)));
  const [mantissa, exponent] = value.toExponential(2).split("e");
  const raised = String(Number(exponent)).replace(/./g, (digit) => "⁰¹²³⁴⁵⁶⁷⁸⁹"[digit] ?? "⁻");
  return `${Number(mantissa)} × 10${raised}`;
}

const percent = (share) => `${figures(share * 100)}%`;
const rateOf = (reaction) => `${figures(reaction.rate)} ${reaction.unit}`;
const counted = (count, noun) => `${count.toLocaleString("en")} ${noun}${count === 1 ? "" : "s"}`;
const arity = (reaction) => (reaction.reactants.length > 1 ? "bimolecular" : "unimolecular");
const sideOf = (ids, species) => ids.map((id) => species[id].name).join(" + ");
const equation = (r, species) => `${sideOf(r.reactants, species)} → ${sideOf(r.products, species)}`;
const fastEnough = (reaction) => reaction.rate >= (state.thresholds[reaction.unit] ?? 0);
const isSelected = (kind, id) => state.selected?.kind === kind && state.selected.id === id;

function lookOf(species) {
  return (
    (species.resting === false ? "transient" : "resting") + (species.initial ? " initial" : "")
  );
}

// Every word must be part of a name, or a whole domain. `a` also finds `a*`.
function matches(species) {
  const names = [species.name, ...(species.aliases ?? [])].map((name) => name.toLowerCase());
  const holds = (word) => species.domains.includes(word) || species.domains.includes(`${word}*`);
  return state.query
    .split(/\s+/)
    .every((word) => holds(word) || names.some((name) => name.includes(word.toLowerCase())));
}

// What reaches a resting set, in how many slow steps: the rule of `pepperdb reach`.
function reach(target) {
  const copies = (side, set) => side.filter((id) => id === set).length;
  const steps = new Map([[target, 0]]);
  const through = new Set();
  for (const [set, step] of steps) {
    reactions.forEach((reaction, id) => {
      if (copies(reaction.products, set) <= copies(reaction.reactants, set)) return;
      if (!fastEnough(reaction)) return;
      through.add(id);
      for (const source of reaction.reactants) if (!steps.has(source)) steps.set(source, step + 1);
    });
  }
  return { steps, through };
}
