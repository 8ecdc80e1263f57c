"""The options of a model: their key, their flags, and their errors and warnings."""

import json
import math
import pickle

import pytest
from support.strategies import system_of

from pepperdb import Model
from pepperdb.chemistry.cautions import cautions
from pepperdb.chemistry.system import Species, System
from pepperdb.errors import InputError

MODELS = [
    Model(),
    Model("badelt2020", max_helix=False, dg_bp=-1.2, k_fast=3, release_cutoff_1_2=0),
    Model(k_slow=1e-5, reject_remote=True, ignore_branch_3way=True, ignore_branch_4way=True),
    Model(rates="thermo", k_fast="auto"),
    Model(rates="thermo", release_cutoff=8),
    Model("badelt2020", rates="thermo", temperature=-3, sodium=0, magnesium=0.1, leaks=True),
]


def test_the_options_in_a_stored_key_stay_as_they_are():
    assert json.dumps(Model().options(), sort_keys=True) == (
        '{"dg_bp": -1.7, "ignore_branch_3way": false, "ignore_branch_4way": false, "k_fast": 0.0, '
        '"k_slow": 0.0, "max_helix": true, "name": "grun2015", "rates": "grun2015", '
        '"reject_remote": false, "release_cutoff_1_1": 8, "release_cutoff_1_2": 8}'
    )
    assert len({json.dumps(model.options()) for model in MODELS}) == len(MODELS)


@pytest.mark.parametrize("model", MODELS, ids=str)
def test_a_model_survives_its_options_its_flags_and_a_pickle(model):
    assert Model(**json.loads(json.dumps(model.options()))) == model
    flagged = Model.from_flags([*model.flags(), "--max-complex-size", "4"])
    for twin in flagged, model.replace(), pickle.loads(pickle.dumps(model)):
        assert (twin, twin.split) == (model, model.split)


def test_the_split_is_outside_equality():
    models = [Model(), Model(k_fast=0), Model(k_fast="auto")]
    assert [model.split for model in models] == ["default", "given", "auto"]
    assert len(set(models)) == 1
    assert Model(k_slow=2, k_fast="auto").k_fast == 2


def test_defaults_follow_a_replaced_option():
    assert Model().replace(name="badelt2020") == Model("badelt2020")
    assert Model().replace(rates="thermo") == Model(rates="thermo")
    warm = Model(rates="thermo", temperature=37, leaks=True)
    assert warm.replace(rates="badelt2020") == Model(rates="badelt2020")
    assert Model(k_slow=1).replace(k_slow=0) == Model()
    assert Model(release_cutoff=3).replace(release_cutoff=5) == Model(release_cutoff=5)
    assert Model(release_cutoff=3).replace(k_fast=2) == Model(release_cutoff=3, k_fast=2)


@pytest.mark.parametrize(
    ("options", "parameter"),
    [
        ({"temperature": -300}, "temperature"),
        ({"temperature": 310.15}, "temperature"),
        ({"temperature": math.nan}, "temperature"),
        ({"temperature": "37"}, "temperature"),
        ({"sodium": -0.1}, "sodium"),
        ({"magnesium": 12.5}, "magnesium"),
        ({"sodium": 0, "magnesium": 0}, "sodium"),
        ({"rates": "badelt2020", "temperature": 37}, "temperature"),
        ({"rates": None, "leaks": True}, "leaks"),
        ({"k_fast": "soon"}, "k_fast"),
        ({"k_slow": -1}, "k_slow"),
        ({"name": "thermo"}, "rates"),
    ],
)
def test_an_impossible_option_is_named(options, parameter):
    with pytest.raises(InputError) as caught:
        Model(**{"rates": "thermo"} | options)
    assert caught.value.parameter == parameter


def test_the_command_line_names_flags_and_reads_units(run):
    text = "length a = 5\nA = a\n"
    refused = run("enumerate", "-", "--leaks", input=text)
    assert (refused.exit_code, "--leaks needs --rates thermo" in refused.stderr) == (2, True)
    for flags in ("--k-fast", "soon"), ("--sodium", "salty"):
        assert run("enumerate", "-", *flags, input=text).exit_code == 2
    run("enumerate", "-", "--rates", "thermo", "--sodium", "0.1", "--magnesium", "5mM", input=text)
    options = json.loads(run("status", "--json").stdout)["model_options"]
    assert (options["sodium"], options["magnesium"]) == (0.1, 0.005)


@pytest.mark.parametrize(
    ("options", "domains", "words"),
    [
        ({}, {"a": 5, "b": 5}, None),
        ({"temperature": 37, "sodium": 1, "magnesium": 0}, {"a": "ACG", "b": "TTN"}, None),
        ({}, {"a": "ACG", "b": "TTA", "unused": 5}, None),
        ({"rates": "badelt2020"}, {"a": "ACG", "b": 5}, None),
        ({}, {"a": "ACG", "b": 5}, "all bases: b."),
        ({"temperature": 90}, {"a": 5, "b": 5}, "at 90 °C"),
        ({"temperature": 0}, {"a": 5, "b": 5}, "at 0 °C"),
        ({"magnesium": 0}, {"a": 5, "b": 5}, "equals 0.05 M"),
        ({"sodium": 2}, {"a": 5, "b": 5}, "equals 2.42 M"),
    ],
)
def test_cautions(options, domains, words):
    system = System(system_of(domains).domains, species=(Species("A", "a b*"),))
    found = cautions(Model(**{"rates": "thermo"} | options), system)
    assert [words in text for text in found] == ([True] if words else [])


def test_a_complex_that_melts_unnoticed_gets_a_warning_whose_remedy_works(run):
    text = "length x = 12\nlength y = 20\nShort = x( + )\nLong = y( + )\n"

    def enumerate_at(celsius, *flags):
        flags = ["--rates", "thermo", "--temperature", celsius, "-p", f"at{celsius}", *flags]
        return run("enumerate", "-", *flags, input=text)

    warned = enumerate_at(37).stderr
    assert ("Short (" in warned, "Long" in warned) == (True, False)
    assert "--k-slow 1e-4 with --k-fast 1 " in warned
    remedied = enumerate_at(37, "--k-slow", "1e-4", "--k-fast", "1")
    assert (remedied.stderr, "Short -> " in remedied.stdout) == ("", True)
    # In the cold it holds, and when hot it melts fast enough to count.
    assert ["melt" in enumerate_at(celsius).stderr for celsius in (15, 50)] == [False, False]


def test_conditions_are_never_ignored_in_silence(run):
    text = "length a = 5\nA = a\n"
    assert "--sodium needs" in run("enumerate", "-", "--sodium", "50mM", input=text).stderr
    assert run("enumerate", "-", "--sodium", "1", input=text).exit_code == 2
