"""A Visual DSD program that holds a project's initial complexes."""

import warnings
from collections import Counter
from itertools import pairwise
from typing import Final, TextIO

from pepperdb.chemistry.kernel import domains_of
from pepperdb.chemistry.model import RELEASE_CUTOFFS
from pepperdb.chemistry.structure import NICK, UNPAIRED, Alphabet, Structure
from pepperdb.chemistry.system import Domain, Species
from pepperdb.errors import InputError, PepperdbWarning, listed
from pepperdb.formats.identifiers import Identifiers
from pepperdb.formats.writers.selection import Selection

_RESERVED: Final = (
    *("constant", "def", "directive", "dom", "new", "of", "with", "rxn", "tether", "true", "false"),
    *("query", "predicate", "if", "then", "else", "int_of_float", "float_of_int"),
)


def write_dsd(selection: Selection, out: TextIO) -> None:
    """Write a module for each initial complex, and one process with their amounts."""
    system, model = selection.network.system(), selection.status.model
    initial = [each for each in selection.declared() if each.initial]
    used = {name for each in initial for name in domains_of(each.kernel)}
    domains = [domain for domain in system.domains if domain.name in used]
    cutoff = model.release_cutoff_1_2 or RELEASE_CUTOFFS[model.name]
    toehold_length = _usual_length([d for d in domains if d.length <= cutoff], 6)
    other_length = _usual_length([d for d in domains if d.length > cutoff], 20)
    # The language allows a number as the name of a domain, though not of a module.
    renamed = Identifiers((n for n in used if not (n.isascii() and n.isdigit())), _RESERVED).changed
    modules = Identifiers((each.name for each in initial), _RESERVED)
    alphabet = Alphabet(system.lengths())
    words = [
        renamed.get(bare := name.removesuffix("*"), bare)
        + "^" * (length <= cutoff)
        + name[len(bare) :]
        for name, length in zip(alphabet.names, alphabet.lengths, strict=True)
    ]
    # Everything that can be refused comes before the first line is written.
    bodies = [_species(each, alphabet.parse(each.kernel), words) for each in initial]

    out.write(f"// {selection.heading()[0]}\n")
    for kind, changed in (("Domain", renamed), ("Complex", modules.changed)):
        out.writelines(f"// {kind} {old} is written as {new}.\n" for old, new in changed.items())
    out.write(
        f"directive compilation infinite\ndirective lengths {toehold_length} {other_length}\n\n"
    )
    for domain in domains:
        if domain.sequence:
            out.write(f"dom {renamed.get(domain.name, domain.name)} = {{seq={domain.sequence}}}\n")
    for each, body in zip(initial, bodies, strict=True):
        out.write(f"def {modules.of(each.name)}() = {body}\n")
    processes = (
        f"{'constant ' * each.constant}{selection.units.amount(each.concentration or 0.0):.13g}"
        f" * {modules.of(each.name)}()"
        for each in initial
    )
    out.write("\n( " + "\n| ".join(processes) + "\n)\n")

    lost = [
        f"{d.name} ({d.length} nt becomes {length})"
        for d in domains
        if not d.sequence
        and d.length != (length := toehold_length if d.length <= cutoff else other_length)
    ]
    if lost:
        _warn(
            "Visual DSD has one length for toeholds and one for other domains, so these lengths "
            f"are lost: {listed(lost)}. A domain with a sequence keeps its length."
        )
    if system.reactions:
        _warn("A program holds no given reactions, so they are left out. `format='vdsd'` has them.")


def _usual_length(domains: list[Domain], default: int) -> int:
    """Return the commonest length among the domains whose sequence does not give it."""
    lengths = Counter(domain.length for domain in domains if not domain.sequence)
    return lengths.most_common(1)[0][0] if lengths else default


def _species(species: Species, structure: Structure, words: list[str]) -> str:
    """Write a complex as a strand or a gate. `words` spells each domain code."""
    codes, pairs = structure.codes, structure.pairs
    paired = [at for at, partner in enumerate(pairs) if partner != UNPAIRED]
    if not paired:
        return _piece("<>", codes[:-1], words)
    # A helix ends freely where its two sides follow each other around the complex.
    ends = [after for before, after in pairwise([*paired, paired[0]]) if pairs[before] == after]
    if len(ends) > 2:
        raise _unwritable(species, "a junction of three or more helices")
    ways = [_gate(species, structure, first, words) for first in ends]
    # By custom the starred domains are on the lower strand, which a helix does not spell out.
    return min(ways, key=lambda way: way[0])[1]


def _gate(species: Species, structure: Structure, first: int, words: list[str]) -> tuple[int, str]:
    """Write a chain of helices whose upper strand is first paired at `first`.

    Also return how many starred domains the upper side of its helices has.
    """
    size = len(structure.codes)
    codes = structure.codes[first:] + structure.codes[:first]
    paired = [at for at in range(size) if structure.pairs[(at + first) % size] != UNPAIRED]
    uppers, lowers = paired[: len(paired) // 2], paired[::-1][: len(paired) // 2]

    # Lower strands and loops are written from 3' to 5', and so are reversed.
    def overhangs(upper: list[int], lower: list[int]) -> str:
        return _piece("<>", upper, words) + _piece("{}", lower[::-1], words)

    left = codes[lowers[0] + 1 :]
    if NICK in left:
        text = overhangs(left[left.index(NICK) + 1 :], left[: left.index(NICK)])
    else:
        text = _piece("<}", left[::-1], words) or "<}"
    helix = [codes[0]]
    for (before, after), (below_before, below_after) in zip(
        pairwise(uppers), pairwise(lowers), strict=True
    ):
        upper, lower = codes[before + 1 : after], codes[below_after + 1 : below_before]
        if upper or lower:
            text += _piece("[]", helix, words)
            helix = []
            if NICK in upper:
                nick = upper.index(NICK)
                text += overhangs(upper[:nick], lower) + ":" + overhangs(upper[nick + 1 :], [])
            elif NICK in lower:
                nick = lower.index(NICK)
                text += overhangs(upper, lower[nick + 1 :]) + "::" + overhangs([], lower[:nick])
            else:
                raise _unwritable(species, "an internal loop" if upper and lower else "a bulge")
        helix.append(codes[after])
    text += _piece("[]", helix, words)
    right = codes[uppers[-1] + 1 : lowers[-1]]
    if NICK in right:
        text += overhangs(right[: right.index(NICK)], right[right.index(NICK) + 1 :])
    else:
        text += _piece("{>", right[::-1], words) or "{>"
    return sum(words[codes[at]].endswith("*") for at in uppers), text


def _piece(brackets: str, codes: list[int], words: list[str]) -> str:
    return brackets[0] + " ".join(words[code] for code in codes) + brackets[1] if codes else ""


def _unwritable(species: Species, fault: str) -> InputError:
    return InputError(
        f"Visual DSD cannot write {species.name}, which has {fault}. It writes only a chain of "
        "helices, with loops at its ends. `format='vdsd'` writes the reactions of any network."
    )


def _warn(message: str) -> None:
    warnings.warn(message, PepperdbWarning, stacklevel=2)
