"""Where each command is listed on the help page, and which module defines it."""

SECTIONS: dict[str, dict[str, tuple[str, ...]]] = {
    "Building": {"building": ("enumerate", "add", "resume", "merge", "examples")},
    "Asking": {
        "projects": ("projects", "status", "log"),
        "listings": ("complexes", "resting-sets", "reactions"),
        "find": ("find",),
        "show": ("show",),
        "reach": ("reach",),
        "questions": ("fates", "rate", "path"),
        "comparing": ("crosstalk",),
        "diff": ("diff",),
        "verify": ("verify",),
    },
    "Using the results": {
        "export": ("export",),
        "simulate": ("simulate",),
        "pictures": ("draw", "report"),
    },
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
