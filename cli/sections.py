"""Where each command is listed on the help page, and which module defines it."""

SECTIONS: dict[str, dict[str, tuple[str, ...]]] = {
    "Building": {"building": ("enumerate", "add", "resume", "merge", "examples")},
    "Listing": {
        "projects": ("projects", "status", "log"),
        "listings": ("complexes", "resting-sets", "reactions"),
    },
    "Asking about a design": {
        "verify": ("verify",),
        "show": ("show",),
        "reach": ("reach",),
        "questions": ("fates", "rate", "path"),
    },
    "Asking across projects": {"find": ("find",), "comparing": ("crosstalk",), "diff": ("diff",)},
    "Running experiments": {"simulate": ("simulate",), "sweep": ("sweep",)},
    "Sharing the results": {"export": ("export",), "pictures": ("draw", "report")},
    "Keeping": {"keeping": ("check", "backup", "restore", "upgrade", "rename", "remove", "gc")},
    "Standing in for Peppercorn": {
        "peppercorn": ("peppercorn",),
        "pilsimulator": ("pilsimulator",),
    },
}
MODULES = {
    name: module
    for section in SECTIONS.values()
    for module, names in section.items()
    for name in names
}
