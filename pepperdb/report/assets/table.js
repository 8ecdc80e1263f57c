// The condensed reactions, as a table that sorts by any column.

const COLUMNS = [
  { title: "Reactants", key: (reaction) => sideOf(reaction.reactants, sets) },
  { title: "Products", key: (reaction) => sideOf(reaction.products, sets) },
  { title: "Rate constant", key: (reaction) => reaction.rate, text: rateOf, class: "number" },
  { title: "Pathway steps", key: (reaction) => reaction.pathway.length || "", class: "number" },
];

class Table {
  constructor(section) {
    Object.assign(this, { column: COLUMNS[2], descending: true });
    this.heads = COLUMNS.map((column) =>
      html(
        "th",
        { class: column.class ?? "" },
        html("button", { onclick: () => this.sort(column) }, column.title),
      ),
    );
    this.rows = reactions.map((reaction, id) => {
      const choose = () => select({ kind: "reaction", id });
      const cells = COLUMNS.map((column) =>
        html("td", { class: column.class ?? "" }, String((column.text ?? column.key)(reaction))),
      );
      const onkeydown = (event) => event.key === "Enter" && choose();
      return {
        reaction,
        id,
        element: html("tr", { tabindex: 0, onclick: choose, onkeydown }, cells),
      };
    });
    this.body = html("tbody");
    this.caption = html("caption");
    section.append(
      html("table", {}, this.caption, html("thead", {}, html("tr", {}, this.heads)), this.body),
    );
    this.order();
  }

  sort(column) {
    this.descending = column === this.column ? !this.descending : column.class === "number";
    this.column = column;
    this.order();
  }

  order() {
    const collator = new Intl.Collator("en", { numeric: true });
    const { key } = this.column;
    const compare = this.column.class === "number" ? (a, b) => a - b : collator.compare;
    this.rows.sort(
      (a, b) => compare(key(a.reaction), key(b.reaction)) * (this.descending ? -1 : 1),
    );
    for (const row of this.rows) this.body.append(row.element);
    const direction = this.descending ? "descending" : "ascending";
    this.heads.forEach((head, place) => {
      head.setAttribute("aria-sort", COLUMNS[place] === this.column ? direction : "none");
    });
  }

  refresh() {
    const hits = sets.map((set) => !state.query || matches(set));
    for (const { reaction, id, element } of this.rows) {
      const found = [...reaction.reactants, ...reaction.products].some((set) => hits[set]);
      element.hidden = !(found && fastEnough(reaction));
      element.classList.toggle("selected", isSelected("reaction", id));
    }
    const shown = this.rows.filter((row) => !row.element.hidden).length;
    this.caption.textContent = `${shown.toLocaleString("en")} of ${counted(reactions.length, "condensed reaction")}`;
  }
}
