// This file shows a library: its projects and what they share. The address says which is open.

const MOST_NAMES = 8;

class Library {
  constructor() {
    this.screen = byId("library");
    Object.assign(this, JSON.parse(byId("shelf").textContent));
    Object.assign(this, { title: document.title, chosen: null, query: "", views: {} });
    const builders = {
      projects: (section) => this.projectTable(section),
      groups: (section) => this.groupCards(section),
      sequences: (section) => this.sequenceCards(section),
    };
    // A builder returns the function that brings its view up to date with the search.
    const show = tabsOf(this.screen, (view) => {
      this.refresh = this.views[view] ??= builders[view](byId(view));
      this.refresh();
    });
    byId("filter").addEventListener("input", ({ target }) => {
      this.query = target.value.trim().toLowerCase();
      this.refresh();
    });
    addEventListener("hashchange", () => this.follow());
    show("projects");
    this.choose(null);
    this.follow();
  }

  // Opens the project that the address names, so that the browser's Back button leaves it again.
  follow() {
    const place = this.projects.findIndex((project) => addressOf(project) === location.hash);
    byId("project")?.remove();
    const template = byId(`project-${place}`);
    this.screen.hidden = Boolean(template);
    document.title = (template ? `${this.projects[place].name} · ` : "") + this.title;
    if (place >= 0) this.choose(place);
    if (!template) return;
    document.body.append(template.content.cloneNode(true));
    const library = this.screen.querySelector("h1").textContent;
    byId("project").firstElementChild.prepend(html("a", { href: "#", class: "up" }, library));
    openProject();
  }

  wanted(place) {
    return this.projects[place].name.toLowerCase().includes(this.query);
  }

  link(place) {
    const onclick = () => this.choose(place);
    return html("button", { class: "link", onclick }, this.projects[place].name);
  }

  names(items, spell) {
    const list = html("span");
    const fill = (count) => {
      const shown = items.slice(0, count).flatMap((item, at) => [at ? ", " : null, spell(item)]);
      const rest = `${whole(items.length - count)} more`;
      const more = html("button", { class: "link", onclick: () => fill(items.length) }, rest);
      list.replaceChildren();
      return filled(list, {}, [shown, items.length > count ? [" and ", more] : []]);
    };
    return fill(MOST_NAMES);
  }

  projectTable(section) {
    const count = (title, key) => ({ title, key, cell: (row) => whole(key(row)), number: true });
    const named = (project) => [
      project.full ? html("a", { href: addressOf(project) }, project.name) : project.name,
      project.warned ? html("span", { class: "badge warning" }, "warning") : null,
    ];
    const columns = [
      { title: "Project", key: ({ name }) => name, cell: named },
      { title: "State", key: ({ state }) => state, cell: stateMark },
      { title: "Model", key: ({ model }) => model },
      count("Complexes", ({ complexes }) => complexes),
      count("Shared", ({ shared }) => shared),
      count("Resting sets", ({ sets }) => sets),
      count("Condensed", ({ reactions }) => reactions),
      { title: "Last run (UTC)", key: ({ run }) => run, cell: ({ run }) => html("time", {}, run) },
    ];
    const table = new Table(section, columns, this.projects, (place) => this.choose(place));
    table.sort(columns[0]);
    return () => {
      const wanted = ({ name }) => name.toLowerCase().includes(this.query);
      const left = table.filter(wanted, (place) => place === this.chosen);
      table.caption.textContent = `${whole(left)} of ${counted(this.projects.length, "project")}`;
    };
  }

  groupCards(section) {
    const example = (complex) =>
      html(
        "figure",
        { class: "box plain" },
        complex.svg ? drawing(complex) : html("code", {}, complex.kernel),
        html("figcaption", {}, complex.name),
      );
    const about = this.groups.length
      ? "Each row counts the complexes that just these projects hold, and draws some of them. " +
        "Complexes are the same if their structures, domain names and lengths are."
      : "No two projects share a complex.";
    return this.cards(section, about, this.groups, ({ projects }) => projects, (group) => [
      html("h2", {}, counted(group.count, "complex"), html("span", { class: "quiet" }, counted(group.projects.length, "project"))),
      html("p", {}, this.names(group.projects, (place) => this.link(place))),
      html("div", { class: "examples" }, group.examples.map(example)),
    ]);
  }

  sequenceCards(section) {
    const about = this.sequences.length
      ? "These are the domains that have the same bases in several projects, under any names. " +
        "'pepperdb crosstalk --by-sequence' tells what they would do in one tube."
      : "No two projects have a domain with the same sequence.";
    const use = ([place, name]) => [html("b", {}, name), " in ", this.link(place)];
    return this.cards(section, about, this.sequences, ({ uses }) => uses.map(([p]) => p), (one) => [
      html("h2", {}, html("code", {}, one.bases)),
      html("p", {}, this.names(one.uses, use)),
    ]);
  }

  cards(section, about, items, placesOf, content) {
    const later = lazily(section);
    const cards = items.map((item) => later(html("article"), () => content(item)));
    filled(section, {}, [quiet(about), cards]);
    return () =>
      cards.forEach((card, at) => (card.hidden = !placesOf(items[at]).some((p) => this.wanted(p))));
  }

  choose(place) {
    this.chosen = place;
    this.refresh();
    const content = place === null ? this.welcome() : this.summary(place);
    byId("about").replaceChildren(html("div", {}, content));
    byId("about").scrollTop = 0;
  }

  welcome() {
    return [
      html("h2", {}, "Explore the library"),
      quiet("Click a row for a project's model, and for the projects that it has most in common with."),
      quiet("Click a blue name for its network, its pathways and its time course."),
    ];
  }

  summary(place) {
    const project = this.projects[place];
    const common = new Map();
    for (const { projects, count } of this.groups.filter((g) => g.projects.includes(place))) {
      for (const other of projects) common.set(other, (common.get(other) ?? 0) + count);
    }
    common.delete(place);
    const nearest = [...common].sort((a, b) => b[1] - a[1]).slice(0, 12);
    const facts = Object.entries(project.facts).map(([term, text]) =>
      html("div", {}, html("dt", {}, term), html("dd", {}, text)),
    );
    return [
      html("h2", {}, project.name, " ", stateMark(project)),
      project.notes.map((note) => quiet(note)),
      project.full
        ? html("p", {}, html("a", { class: "action", href: addressOf(project) }, "Open this project"))
        : null,
      quiet(project.full ? "For a page of its own:" : "It is only summarised here. For its network:"),
      html("code", { class: "command" }, project.command),
      listing(
        "nearest",
        common.size > nearest.length ? `Shares with ${whole(common.size)} projects, most with` : "Shares with",
        nearest.map(([other, count]) => entry(this.link(other), counted(count, "complex"))),
      ),
      html("h3", {}, "Model"),
      html("dl", { class: "facts" }, facts),
    ];
  }
}

const addressOf = ({ name }) => `#${encodeURIComponent(name)}`;
const stateMark = ({ state }) => html("span", { class: `state ${state}` }, state);
