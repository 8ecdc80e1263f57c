"""A client of Peppercorn, in the three ways that real ones use it. It prints JSON.

New complexes are numbered by Peppercorn and hashed by pepperdb, so they are told by structure.
"""

import gc
import io
import json
import re
import sys

import peppercornenumerator as peppercorn
from peppercornenumerator import enumerator, objects, output, reactions
from peppercornenumerator.condense import PepperCondensation
from peppercornenumerator.input import PilFormatError, read_pil
from peppercornenumerator.objects import PepperComplex, PepperDomain, PepperReaction
from pyparsing import ParseException

GATE = """length t = 5
length a = 15
length b = 15
Input = t a @initial 10 nM
Gate = a( b + ) t* @constant 100 nM
Output = a b @initial 0 nM
"""
JUNCTION = """length t = 6
length u = 6
length m = 12
Left = t m( + ) u
Right = u* m( + ) t*
"""
CIRCUIT = """INPUT(x) = w[1,2]
INPUT(y) = w[3,2]
OUTPUT(z) = Fluor[6]
seesawAND[2, 5, {1,3}, {6}]
reporter[6, 5]
"""


def label(species):
    if not re.fullmatch(r"[ei][0-9a-f]+", species.name):
        return species.name
    members = species.complexes if hasattr(species, "complexes") else [species]
    marks = [zip(each.sequence, each.structure, strict=True) for each in members]
    return str(sorted(sorted(f"{d}{mark in '()'}" for d, mark in each) for each in marks))


def described(found):
    return sorted(
        [r.rtype, sorted(map(label, r.reactants)), sorted(map(label, r.products)), f"{r.const:.5g}"]
        for r in found
    )


def summary(result):
    return {
        "complexes": sorted(map(label, result.complexes)),
        "sets": sorted(sorted(map(label, each.complexes)) for each in result.resting_macrostates),
        "reactions": described(result.reactions),
        "condensed": described(result.condensed_reactions),
    }


def from_objects():
    t, a = PepperDomain("t", length=5), PepperDomain("a", length=15)
    stars = PepperDomain("a*", length=15), PepperDomain("t*", length=5)
    signal = PepperComplex([t, a], list(".."), name="Signal")
    gate = PepperComplex([*stars, "+", a], list("(.+)"), name="Gate")
    freed = PepperComplex([a], ["."], name="Freed")
    waste = PepperComplex([t, a, "+", *stars], list("((+))"), name="Waste")
    direct = PepperReaction([signal, gate], [freed, waste], "bind21")
    direct.rate_constant = (50, "/M/s")
    found = {"domains": [[d.name, d.length, d.is_complement, d.cname] for d in (t, ~t, stars[0])]}
    for name, given, cutoff in (("plain", [], 9), ("given", [direct], 9), ("sticky", [], 4)):
        run = peppercorn.Enumerator([signal, gate], given)
        run.release_cutoff = cutoff
        run.max_complex_size = 4
        run.enumerate()
        condensation = PepperCondensation(run)
        condensation.condense()
        found[name] = summary(run) | {"again": described(condensation.condensed_reactions)}
        mine = [each for each in run.complexes if each is gate or each is freed]
        found[name]["mine"] = sorted([list(map(str, c.sequence)), list(c.structure)] for c in mine)
        del run, condensation, mine
        gc.collect()  # Or else Peppercorn reuses the old condensed reaction, with its old rate.
    return found


def from_pil():
    complexes, given = read_pil(GATE)
    amounts = {name: list(each.concentration) for name, each in complexes.items()}
    run = peppercorn.Enumerator([c for c in complexes.values() if c.concentration[1]], given)
    run.enumerate()
    return summary(run) | {"amounts": amounts}


def case_study(text, **options):
    try:
        result, _ = enumerator.enumerate_pil(text, condensed=True, **options)
    except ParseException:
        result, _ = enumerator.enumerate_ssw(text, **options)
        return sorted({f"{each.const:.5g}" for each in result.reactions})
    found = summary(result)
    crn = io.StringIO()
    output.write_crn(result, crn, condensed=True, molarity="uM")
    found["crn"] = sorted(f"{float(k):.5g}" for k in re.findall(r"k = (\S+)\]", crn.getvalue()))
    found["pil"] = sorted(re.findall(r"reaction \[.*\]", output.write_pil(result)))
    found["sbml"] = output.write_sbml(result).count("<reaction ")
    return found


def without(move, text):
    enumerator.UNI_REACTIONS.remove(move)
    result, _ = peppercorn.enumerate_pil(text, condensed=True, complex_prefix="i")
    enumerator.UNI_REACTIONS.append(move)
    return summary(result)


def mistake():
    try:
        read_pil("A = b c")
    except Exception as error:
        # Peppercorn raises another package's class of this name.
        return type(error).__name__ == PilFormatError.__name__


def main():
    steps = {
        "objects": from_objects,
        "pil": from_pil,
        "nM": lambda: case_study(GATE, enumconc="nM"),
        "M": lambda: case_study(JUNCTION, enumconc="M", max_complex_size=4),
        "circuit": lambda: case_study(CIRCUIT),
        "circuit with options": lambda: case_study(CIRCUIT, ssw_rxns="T20", ssw_conc=5e-8),
        "no 3-way": lambda: without(reactions.branch_3way, GATE),
        "no 4-way": lambda: without(reactions.branch_4way, JUNCTION),
        "mistake": mistake,
    }
    found = {"version": peppercorn.__version__, "arguments": sys.argv[1:]}
    for name, step in steps.items():
        found[name] = step()
        objects.clear_memory()
    found["memory"] = list(objects.show_memory())
    print(json.dumps(found))


if __name__ == "__main__":
    main()
