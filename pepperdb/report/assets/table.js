// This file has a table that sorts by any column, and the one of the condensed reactions.

// A column has a `title` and a `key` to sort by. It may have a `cell` to show in place of the key,
// and may be a `number`. Each row is made from an item and its place in the list.
class Table {
  constructor(section, columns, items, choose) {
    this.columns = columns;
    const look = (column) => ({ class: column.number ? "number" : "" });
    this.heads = columns.map((column) =>
      html("th", look(column), html("button", { onclick: () => this.sort(column) }, column.title)),
    );
    this.rows = items.map((item, id) => {
      const cells = columns.map((c) => html("td", look(c), (c.cell ?? c.key)(item, id)));
      const onclick = () => choose(id);
      const onkeydown = (event) => event.key === "Enter" && choose(id);
      return { item, id, element: html("tr", { tabindex: 0, onclick, onkeydown }, cells) };
    });
    this.body = html("tbody");
    this.caption = html("caption");
    const head = html("thead", {}, html("tr", {}, this.heads));
    section.append(html("table", { class: "choices" }, this.caption, head, this.body));
  }

  sort(column) {
    this.descending = column === this.column ? !this.descending : Boolean(column.number);
    this.column = column;
    const collator = new Intl.Collator("en", { numeric: true });
    const compare = column.number ? (a, b) => a - b : collator.compare;
    const sign = this.descending ? -1 : 1;
    this.rows.sort((a, b) => sign * compare(column.key(a.item), column.key(b.item)));
    for (const row of this.rows) this.body.append(row.element);
    const direction = this.descending ? "descending" : "ascending";
    this.heads.forEach((head, place) => {
      head.setAttribute("aria-sort", this.columns[place] === column ? direction : "none");
    });
  }

  // Hides the rows that are not wanted, marks the selected one, and returns how many are left.
  filter(wanted, selected) {
    for (const { item, id, element } of this.rows) {
      element.hidden = !wanted(item);
      element.classList.toggle("selected", selected(id));
    }
    return this.rows.filter((row) => !row.element.hidden).length;
  }
}

// Returns a test of whether the search finds a reaction, by its species or by the word "leak".
function searched() {
  const hits = sets.map((set) => !state.query || matches(set));
  const leaks = state.query.toLowerCase() === "leak";
  return (reaction) => (leaks && reaction.leak) || endsOf(reaction).some((set) => hits[set]);
}

class Reactions {
  constructor(section) {
    // The net flux is negative for a reaction whose reverse carries more.
    const net = (reaction) => {
      const { ids, flux } = links[reaction.link];
      return reactions[ids[0]] === reaction ? flux : -flux;
    };
    const signed = (amount) => (amount < 0 ? "−" : "") + molar(Math.abs(amount));
    const products = (reaction) => sideOf(reaction.products);
    const fluxes = [
      { title: "Flux", key: ({ flux }) => flux, cell: ({ flux }) => molar(flux), number: true },
      { title: "Net flux", key: net, cell: (reaction) => signed(net(reaction)), number: true },
    ];
    const columns = [
      { title: "Reactants", key: (reaction) => sideOf(reaction.reactants) },
      { title: "Products", key: products, cell: (r) => [products(r), leakMark(r)] },
      { title: "Rate constant", key: ({ rate }) => rate, cell: rateOf, number: true },
      ...(data.flux ? fluxes : []),
    ];
    this.table = new Table(section, columns, reactions, (id) => select({ kind: "reaction", id }));
    this.table.sort(columns.at(-1));
  }

  refresh() {
    const count = this.table.filter(searched(), (id) => isSelected("reaction", id));
    const all = counted(data.whole.reactions, "condensed reaction");
    const basis = data.flux ? ` Flux is what passes ${fluxBasis()}, and net flux is less the reverse.` : "";
    this.table.caption.textContent = `${whole(count)} of ${all}.${basis}`;
  }
}
