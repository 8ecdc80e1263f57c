// This file ties a project's views, its panel and its search together.

// A view is built when it is first shown. It has `refresh`, and may `reveal` the selection.
const BUILDERS = {
  condensed: (section) => new Network(section),
  pathways: (section) => new Pathways(section),
  table: (section) => new Reactions(section),
  course: (section) => new Chart(section, data.course),
  design: (section) => new Design(section),
};

function openProject() {
  data = JSON.parse(byId("data").textContent);
  ({ complexes, sets, reactions, links, moves } = data);
  // `selected` is null, or has a `kind` ("set", "complex" or "reaction") and an `id`.
  state = { views: {}, view: null, selected: null, query: "" };
  state.show = tabsOf(byId("project"), (view) => {
    state.view = state.views[view] ??= BUILDERS[view](byId(view));
    state.view.refresh();
    if (state.selected) state.view.reveal?.();
  });
  const search = byId("search");
  search.addEventListener("input", () => searchFor(search.value));
  search.addEventListener("keydown", ({ key }) => {
    if (key === "Enter" && state.query) select(found()[0] ?? null, true);
  });
  state.show("condensed");
  select(data.around, true);
}

function select(choice, reveal = false) {
  state.selected = choice?.kind === "complex" ? choiceOf(choice.id) : choice;
  state.view.refresh();
  showPanel();
  if (reveal && choice) state.view.reveal?.();
}

function searchFor(text) {
  state.query = text.trim();
  select(null);
}

function showInGraph(part) {
  state.show("condensed");
  state.view.show(part);
}

// The model and the domains are already on the page. A click on a domain searches for it.
class Design {
  constructor(section) {
    section.addEventListener("click", ({ target }) => {
      if (target.dataset.domain) searchFor((byId("search").value = target.dataset.domain));
    });
  }

  refresh() {}
}
