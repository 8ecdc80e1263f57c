"""Compiles the hot modules with mypyc. Without a C compiler, the same source runs uncompiled.

Set PEPPERDB_COMPILE=0 to skip the compiler, as one would while editing these modules.
"""

import os
import sys
from pathlib import Path

from setuptools import find_packages, setup
from setuptools.command.build_ext import build_ext

# These folders stand beside the package, and are installed inside it.
BESIDE = ("cli", "examples", "migrations")
COMPILED = {
    "network": ("graph",),
    "condensation": ("elimination", "fates"),
    "enumeration": (
        *("batch", "cache", "components", "delivery", "explorer", "meetings"),
        *("pairing", "parcels", "partners", "resting", "steps"),
    ),
    "store": ("draft", "fact_rows", "facts", "view"),
}
# All the chemistry is compiled but for these, so that a new set of rates needs no entry here.
NOT_COMPILED = ("__init__", "model", "system", "sequences", "conditions", "cautions")


def give_up(error):
    print(f"pepperdb: not compiled ({error}); it will run as Python.", file=sys.stderr)


class AllOrNothing(build_ext):
    """The compiled modules share one library, so some without the rest would not import."""

    def run(self):
        try:
            super().run()
        except Exception as error:
            give_up(error)
            for extension in self.extensions:
                Path(self.get_ext_fullpath(extension.name)).unlink(missing_ok=True)
            self.extensions = self.distribution.ext_modules = []


def extensions():
    if os.environ.get("PEPPERDB_COMPILE") == "0" or sys.implementation.name != "cpython":
        return []
    from mypyc.build import mypycify

    paths = [f"pepperdb/{part}/{name}.py" for part, names in COMPILED.items() for name in names]
    chemistry = sorted(Path("pepperdb/chemistry").rglob("*.py"))
    paths += [str(path) for path in chemistry if path.stem not in NOT_COMPILED]
    # The build environment has none of the dependencies, so their types are not known.
    flags = ["--config-file=", "--ignore-missing-imports", "--follow-imports=silent"]
    try:
        modules = mypycify([*flags, "--no-site-packages", *paths], group_name="pepperdb.compiled")
    except (Exception, SystemExit) as error:  # A later mypy may object to what is fine today.
        give_up(error)
        return []
    for module in modules:
        # A fused multiply-add would round differently from Python.
        module.extra_compile_args = [*module.extra_compile_args, "-ffp-contract=off"]
    return modules


setup(
    packages=[
        *find_packages(include=["pepperdb", "pepperdb.*"]),
        *(f"pepperdb.{name}" for name in find_packages(include=[f"{top}*" for top in BESIDE])),
    ],
    package_dir={"pepperdb": "pepperdb"} | {f"pepperdb.{top}": top for top in BESIDE},
    ext_modules=extensions(),
    cmdclass={"build_ext": AllOrNothing},
)
