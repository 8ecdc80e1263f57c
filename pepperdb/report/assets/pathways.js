// This view draws each condensed reaction step by step, at a size that can be read.

// Returns a row for each run of steps in which one uses just what the one before it made.
function stepsOf(ids) {
  const side = (members) => html("div", { class: "side" }, joined(members.map((id) => figure(id))));
  const rows = [];
  ids.forEach((id, place) => {
    const move = moves[id];
    const follows = place > 0 && String(moves[ids[place - 1]].products) === String(move.reactants);
    if (!follows) rows.push(html("div", { class: "steps" }, side(move.reactants)));
    const arrow = html(
      "div",
      { class: `move ${kindOf(move)}` },
      html("span", {}, move.type),
      shape(
        "svg",
        { width: 28, height: 28 },
        shape("path", { class: "shaft", d: "M2 14H26" }),
        shape("path", { d: "M20 9l6 5-6 5" }),
      ),
      html("span", { class: "quiet" }, rateOf(move)),
    );
    rows.at(-1).append(html("div", { class: "step" }, arrow, side(move.products)));
  });
  return rows.length ? rows : [quiet("Its pathway is left out of this page.")];
}

// Fills each card only when it comes near the window, since a page may hold thousands of drawings.
function lazily(section) {
  const fillers = new Map();
  const fill = (card) => {
    const filler = fillers.get(card);
    if (!fillers.delete(card)) return;
    observer.unobserve(card);
    filled(card, {}, [filler()]).classList.remove("waiting");
  };
  const onSight = (seen) => seen.forEach((each) => each.isIntersecting && fill(each.target));
  const observer = new IntersectionObserver(onSight, { root: section, rootMargin: "600px" });
  return (card, filler) => {
    card.classList.add("waiting");
    fillers.set(card, filler);
    observer.observe(card);
    return card;
  };
}

class Pathways {
  constructor(section) {
    const later = lazily(section);
    this.caption = quiet();
    this.cards = reactions.map((reaction, id) => {
      const flux = data.flux ? ` · flux ${molar(reaction.flux)}` : "";
      const head = html(
        "h2",
        {},
        html("span", {}, link("reaction", id, equation(reaction)), leakMark(reaction)),
        html("span", { class: "quiet" }, `${rateOf(reaction)}${flux}`),
      );
      return later(html("article", {}, head), () => stepsOf(reaction.pathway));
    });
    filled(section, {}, [this.caption, this.cards]);
  }

  refresh() {
    const wanted = searched();
    this.cards.forEach((card, id) => {
      card.hidden = !wanted(reactions[id]);
      card.classList.toggle("selected", isSelected("reaction", id));
    });
    const order = data.flux ? ` Fluxes are those ${fluxBasis()}.` : "";
    const count = whole(this.cards.filter((card) => !card.hidden).length);
    const all = counted(data.whole.reactions, "condensed reaction");
    this.caption.textContent = `The likeliest steps behind ${count} of ${all}.${order}`;
  }

  reveal() {
    const { kind, id } = state.selected;
    if (kind === "reaction") this.cards[id].scrollIntoView({ block: "nearest" });
  }
}
