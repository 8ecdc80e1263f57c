// A page holds either a whole library or one project.

addEventListener("keydown", ({ key }) => key === "Escape" && byId("project") && select(null));
if (byId("library")) new Library();
else openProject();
