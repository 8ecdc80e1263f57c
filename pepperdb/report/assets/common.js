// This file holds what every part of the page uses. Text enters the page only as text nodes.

// These belong to the project that is open, and `openProject` sets them.
let data, complexes, sets, reactions, links, moves, state;

const byId = (id) => document.getElementById(id);
const listOf = (kind) => ({ set: sets, complex: complexes })[kind];
const quiet = (...children) => html("p", { class: "quiet" }, children);
const entry = (left, right) => html("li", {}, left, html("span", { class: "number quiet" }, right));
const sum = (values) => values.reduce((total, value) => total + value, 0);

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

function molar(amount) {
  const units = [["M", 1], ["mM", 1e-3], ["µM", 1e-6], ["nM", 1e-9], ["pM", 1e-12]];
  const [unit, size] = units.find(([, size]) => amount >= size * 0.9995) ?? units.at(-1);
  return amount ? `${figures(amount / size)} ${unit}` : "0 nM";
}

const percent = (share) => `${figures(share * 100)}%`;
const rateOf = (reaction) => `${figures(reaction.rate)} ${reaction.unit}`;
const whole = (count) => count.toLocaleString("en");
const plural = (noun) => noun + (noun.endsWith("x") ? "es" : "s");
const counted = (count, noun) => `${whole(count)} ${count === 1 ? noun : plural(noun)}`;
const sideOf = (ids) => ids.map((id) => sets[id].name).join(" + ");
const equation = (reaction) => `${sideOf(reaction.reactants)} → ${sideOf(reaction.products)}`;
const endsOf = (reaction) => [...reaction.reactants, ...reaction.products];
const isSelected = (kind, id) => state.selected?.kind === kind && state.selected.id === id;
const leakMark = ({ leak }) => (leak ? html("span", { class: "badge leak" }, "leak") : null);

function kindOf(reaction) {
  if (reaction.leak) return "leak";
  return reaction.reactants.length > 1 ? "bimolecular" : "unimolecular";
}

// Says over what time, and in what tube, the page's fluxes are taken.
function fluxBasis() {
  const { time, assumed } = data.flux;
  return `in ${time}${assumed ? `, assuming ${assumed}` : ""}`;
}

function listing(id, title, entries) {
  return entries.length ? [html("h3", {}, title), html("ul", { id }, entries)] : [];
}

// Wires up the tabs of a screen, and returns the function that shows one of its views.
function tabsOf(screen, onShow) {
  const tabs = screen.querySelectorAll("[role=tab]");
  const show = (view) => {
    for (const tab of tabs) {
      tab.setAttribute("aria-selected", tab.dataset.view === view);
      byId(tab.dataset.view).hidden = tab.dataset.view !== view;
    }
    onShow(view);
  };
  for (const tab of tabs) tab.addEventListener("click", () => show(tab.dataset.view));
  return show;
}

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

// Finds what reaches a resting set, and in how many slow steps, by the rule of `pepperdb reach`.
function reach(target) {
  const copies = (side, set) => side.filter((id) => id === set).length;
  const steps = new Map([[target, 0]]);
  const through = new Set();
  for (const [set, step] of steps) {
    reactions.forEach((reaction, id) => {
      if (copies(reaction.products, set) <= copies(reaction.reactants, set)) return;
      through.add(id);
      for (const source of reaction.reactants) if (!steps.has(source)) steps.set(source, step + 1);
    });
  }
  return { steps, through };
}
