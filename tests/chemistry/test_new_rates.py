"""A further rate model is one new file."""

import json
import shutil
import subprocess
import sys

from support import ROOT

SLOW_BINDING = """
from pepperdb.chemistry.rates.grun2015 import Grun2015


class SlowBinding(Grun2015):
    def bind21(self, site):
        return 1234.0 * site.length


RATES = SlowBinding
"""


def test_one_new_file_is_a_choice_of_rates(tmp_path):
    package = tmp_path / "pepperdb"
    compiled = shutil.ignore_patterns("*.so", "*.pyd")
    shutil.copytree(ROOT / "pepperdb", package, ignore=compiled)
    for folder in "cli", "migrations":
        shutil.copytree(ROOT / folder, package / folder, dirs_exist_ok=True)
    (package / "chemistry/rates/slow_binding.py").write_text(SLOW_BINDING)
    (tmp_path / "pair.pil").write_text("length t = 12\nA = t\nB = t*\n")

    def pepperdb(*args):
        command = [sys.executable, "-c", "from pepperdb.cli.main import main; main()", *args]
        return subprocess.run(command, cwd=tmp_path, capture_output=True, check=True).stdout

    pepperdb("enumerate", "pair.pil", "--rates", "slow_binding")
    assert [each["rate"] for each in json.loads(pepperdb("reactions", "--json"))] == [1234 * 12]
