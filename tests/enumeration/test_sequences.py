"""Projects share thermodynamic facts exactly where sequences and conditions agree."""

import random

import pytest
from support import exported

from pepperdb import Execution, Library, Limits, Model
from pepperdb.chemistry.kernel import domains_of

# These designs lack some sequences on purpose, and replace projects that had other options.
pytestmark = pytest.mark.filterwarnings("ignore::pepperdb.errors.PepperdbWarning")

THERMO = Model(rates="thermo")
MODELS = [
    THERMO,
    THERMO.replace(leaks=True),
    THERMO.replace(temperature=37),
    THERMO.replace(sodium=0.2),
    Model(rates="badelt2020"),
]
# Each domain has one of two sequences, or only a length.
CHOICES = {
    "t": ("TCTCA", "GCGGC", 5),
    "x": ("CATTACCACTCAACC", "GGACTTAGCAGTCGA", 15),
    "y": ("CACCTTAACATCTCC", "TGGTCAGGATTACGC", 15),
    "f": ("CTTTTCACCTATTAC", "GTAGCATCCGATTGG", 15),
}
FIRST = {name: choices[0] for name, choices in CHOICES.items()}
GATE = "Input = x t\nGate = y t( x( + t* ) )\n"
REST = "Fuel = f t x\nReporter = y( + t* )\n"


def declared(domains):
    return "".join(
        f"{'length' if isinstance(value, int) else 'sequence'} {name} = {value}\n"
        for name, value in domains.items()
    )


def design(complexes=GATE + REST, **changes):
    return declared(FIRST | changes) + complexes


def fresh(text, model=THERMO, name="p"):
    with Library() as library:
        return exported(library.enumerate(text=text, name=name, model=model))


def rates(project):
    return {(r.type, r.reactants, r.products): r.rate for r in project.reactions()}


@pytest.mark.parametrize("name", ["p", "another"])
@pytest.mark.parametrize("sequence", CHOICES["f"][1:])
def test_a_changed_domain_recomputes_only_what_holds_it(library, name, sequence):
    before = rates(library.enumerate(text=design(), name="p", model=THERMO))
    project = library.enumerate(text=design(f=sequence), name=name, model=THERMO)
    holders = [each for each in project.complexes() if "f" in domains_of(each.kernel)]
    status = project.status()
    assert 0 < status.last_run.expanded == len(holders) < status.complexes
    assert rates(project).keys() == before.keys()
    assert rates(project) != before
    assert exported(project) == fresh(design(f=sequence), name=name)


def test_a_domain_that_nothing_holds_changes_nothing(library):
    library.enumerate(text=design(), name="p", model=THERMO)
    project = library.enumerate(text=design(unused="ACGTAC"), name="q", model=THERMO)
    assert project.status().last_run.expanded == 0


def test_rates_from_lengths_are_shared_whatever_the_sequences(library):
    library.enumerate(text=design(), name="p")
    assert library.enumerate(text=design(t="GCGGC"), name="q").status().last_run.expanded == 0


@pytest.mark.parametrize("change", [{"temperature": 26}, {"sodium": 0.06}, {"magnesium": 0.01}])
def test_other_conditions_share_no_rate(library, change):
    before = rates(library.enumerate(text=design(), name="p", model=THERMO))
    project = library.enumerate(text=design(), name="q", model=THERMO.replace(**change))
    assert project.status().last_run.reused == 0
    assert rates(project) != before


def test_a_sequence_that_is_added_later_changes_the_rates(library):
    project = library.enumerate(text=design(GATE, t=5), name="p", model=THERMO)
    project.add(text="sequence t = TCTCA\n" + REST)
    assert exported(project) == fresh(design())


def test_workers_price_each_design_by_its_own_sequences(library, tmp_path):
    texts = {"p": design(), "q": design(t="GCGGC"), "r": design(x=15)}
    for name, text in texts.items():
        (tmp_path / f"{name}.pil").write_text(text)
    paths = sorted(tmp_path.glob("*.pil"))
    list(library.enumerate_each(*paths, model=THERMO, execution=Execution(jobs=2)))
    for name, text in texts.items():
        assert exported(library.project(name)) == fresh(text, name=name)


def test_crosstalk_has_the_rates_of_its_own_sequences(library):
    def crosstalk(library, t):
        library.enumerate(text=design(GATE, t=t), name="p", model=THERMO)
        library.enumerate(text=design(REST, t=t), name="q", model=THERMO)
        return library.crosstalk("p", "q").reactions

    first, second = crosstalk(library, "TCTCA"), crosstalk(library, "GCGGC")
    with Library() as empty:
        assert first != second == crosstalk(empty, "GCGGC")


@pytest.mark.parametrize("seed", range(2))
def test_any_history_gives_the_network_of_an_empty_library(library, tmp_path, seed):
    rng = random.Random(seed)
    domains, designs = dict(FIRST), {}
    for step in range(10):
        domain = rng.choice(list(CHOICES))
        domains[domain] = rng.choice(CHOICES[domain])
        name, model = rng.choice("pq"), rng.choice(MODELS[:2] * 3 + MODELS)
        text, part = design(**domains), design(GATE, **domains)
        way = rng.choice(["enumerate", "add", "resume", "merge", "gc"])
        if way == "add":
            library.enumerate(text=part, name=name, model=model).add(text=REST)
        elif way == "resume":
            limits = Limits(max_complex_count=6)
            project = library.enumerate(text=text, name=name, model=model, limits=limits)
            project.resume(limits=Limits(max_complex_count=0))
        elif way == "merge":
            name = f"m{step}"
            with Library(tmp_path / f"{name}.db") as other:
                other.enumerate(text=text, name=name, model=model)
            library.merge(tmp_path / f"{name}.db")
            assert library.enumerate(text=text, name=name, model=model).status().last_run.reused
        else:
            library.enumerate(text=text, name=name, model=model)
        if way == "gc":
            library.gc()
        designs[name] = fresh(text, model, name)
        assert {each.name: exported(each) for each in library.projects()} == designs, (step, way)
    assert library.check() == []
