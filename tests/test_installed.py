"""An installed, compiled wheel, beside the uncompiled source. `.ci/run` sets the two up."""

import os
import subprocess
import sys
from pathlib import Path

import pytest
from support import ROOT, SHARED, needs_shared
from support.workloads import mixture, switches

import pepperdb

OURS = Path(sys.executable).with_name("pepperdb")
UNCOMPILED = os.environ.get("UNCOMPILED_PEPPERDB")
pytestmark = [
    pytest.mark.skipif(not UNCOMPILED, reason="UNCOMPILED_PEPPERDB names no second install"),
    pytest.mark.usefixtures("run"),
]


def output(program, *args):
    done = subprocess.run([program, *map(str, args)], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return done.stdout


def assert_same_bytes(files, flags):
    exports = []
    for db, program in (("compiled.db", OURS), ("plain.db", UNCOMPILED)):
        output(program, "enumerate", *files, "--db", db, *flags.split())
        with pepperdb.Library(db) as library:
            for project in library.projects():
                project.export("out.json", condensed=True, detailed=True)
                exports.append(Path("out.json").read_bytes())
    assert exports[: len(files)] == exports[len(files) :]


def test_each_says_which_kernel_it_runs():
    assert "(compiled kernel)" in output(OURS, "--version")
    assert "(pure Python kernel)" in output(UNCOMPILED, "--version")
    assert Path(pepperdb.__file__).parent != ROOT / "pepperdb"


def test_the_main_job_with_migrations_and_page_assets():
    output(OURS, "examples")
    assert "4 condensed reactions" in output(OURS, "enumerate", "examples/catalyst.pil")
    assert "macrostate Output = [Output]" in output(OURS, "export", "-c", "-d")
    assert "up to date" in output(OURS, "upgrade")
    output(OURS, "report", "-o", "page.html")
    assert all(tag in Path("page.html").read_text() for tag in ("<style>", '"use strict"'))


@pytest.mark.parametrize("flags", ["", "--model badelt2020 --k-slow 1e-4 --k-fast 20"])
def test_both_kernels_give_the_same_bytes(flags):
    output(OURS, "examples")
    Path("examples/mixture.pil").write_text(mixture())
    Path("examples/dense.pil").write_text(switches(8) + "length key = 15\nA = key\nB = key*")
    assert_same_bytes(sorted(Path("examples").iterdir()), f"{flags} --max-complex-size 5")


@needs_shared
@pytest.mark.parametrize("model", ["grun2015", "badelt2020"])
def test_both_kernels_give_the_same_bytes_on_published_systems(model):
    stems = ("qian2011_SF31", "oscillator_lakin2012_3D", "zhang2007_F1")
    files = [SHARED / "conformance" / "inputs" / f"{stem}.pil" for stem in stems]
    assert_same_bytes(files, f"--model {model} --jobs 2")
