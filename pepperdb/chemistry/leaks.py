"""The leak move: a 3-way step between two complexes that no toehold has joined."""

from typing import Final

from pepperdb.chemistry.loops import Loops
from pepperdb.chemistry.model import LEAK
from pepperdb.chemistry.moves import Exposed, Found, Moves
from pepperdb.chemistry.sites import Opening, ThreeWay
from pepperdb.chemistry.structure import Structure

# Whole domains of up to this many nucleotides in all may fray from the end of a helix.
_LONGEST_CLAMP: Final = 4


class Target(Exposed):
    """A stem that an invader can attack. Any `clamp` before it is open in `structure`."""

    def __init__(self, structure: Structure, at: int, clamp: Opening | None) -> None:
        super().__init__(structure, at)
        self.clamp = clamp


def targets_of(structure: Structure, lengths: list[int]) -> dict[int, list[Target]]:
    """Return the stems in the nicked loops of a complex, by the code of their unstarred domain."""
    targets: dict[int, list[Target]] = {}
    size = len(structure.codes)
    for nick in Loops(structure, lengths).nicks:
        if nick == -1:
            continue
        turned = structure.starting_at((nick + 1) % size)
        loops = Loops(turned, lengths)
        for stem in loops.items[0]:
            if loops.pairs[stem] > stem:
                for target in _behind_clamps(turned, loops, stem):
                    targets.setdefault(loops.codes[target.at] & ~1, []).append(target)
    return targets


def attack(
    moves: Moves, invaders: dict[int, list[Exposed]], targets: dict[int, list[Target]], found: Found
) -> None:
    """Add the leaks of one complex's unpaired domains into another's stems."""
    for code, places in invaders.items():
        for target in targets.get(code & ~1, []):
            for invader in places:
                _leak(moves, invader, target, found)


def _behind_clamps(structure: Structure, loops: Loops, stem: int) -> list[Target]:
    """Return a helix's first domain, and each later one that a short clamp would lay bare."""
    targets = [Target(structure, stem, None)]
    last = stem
    while loops.stacked(last, 1):
        clamp = Opening(loops, stem, last)
        if clamp.length > _LONGEST_CLAMP:
            break
        last += 1
        targets.append(Target(Structure(loops.codes, clamp.pairs_after()), last, clamp))
    return targets


def _leak(moves: Moves, invader: Exposed, target: Target, found: Found) -> None:
    loops = Loops(invader.structure.beside(target.structure), moves.alphabet.lengths)
    moves.pace.spend(len(loops.codes))
    site = ThreeWay(loops, invader.at, target.at + len(invader.structure.codes), moves.extends)
    neighbour = invader.at + site.step
    if (
        target.clamp is not None
        and loops.free(neighbour)
        and loops.codes[neighbour] == loops.codes[site.target - site.step] ^ 1
    ):
        return  # The neighbour can invade the clamp itself, and that leak covers this one.
    rate = moves.rates.leak(site, target.clamp)
    moves.record(found, LEAK, site, rate)
