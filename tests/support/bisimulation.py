"""CRN bisimulation straight from its definition, sharing no code with `pepperdb.verification`.

A reaction is a pair of sequences of names, and `meanings` maps each species to formal species.
"""

from collections import Counter
from itertools import combinations_with_replacement, product

# A path is followed only while it holds at most this many of each species that means nothing.
PILE = 4


def meant(state, meanings):
    return sorted(formal for name in state for formal in meanings[name])


def read(reaction, meanings):
    return [meant(side, meanings) for side in reaction]


def is_atomic(formal_species, meanings):
    return all([name] in map(list, meanings.values()) for name in formal_species)


def is_delimiting(formal, reactions, meanings):
    allowed = [[sorted(side) for side in each] for each in formal]
    readings = (read(reaction, meanings) for reaction in reactions)
    return all(left == right or [left, right] in allowed for left, right in readings)


def can_do(wanted, start, reactions, meanings):
    """Tell whether trivial reactions lead from a state to one that means a formal reaction."""
    wanted = [sorted(side) for side in wanted]
    moves = [(Counter(r[0]), Counter(r[1]), read(r, meanings)) for r in reactions]
    moves = [move for move in moves if move[2] == wanted or move[2][0] == move[2][1]]
    states = [tuple(sorted(start))]
    seen = set(states)
    for state in map(Counter, states):
        for used, made, reading in moves:
            if all(state[name] >= count for name, count in used.items()):
                if reading == wanted:
                    return True
                after = state - used + made
                key = tuple(sorted(after.elements()))
                if key not in seen and all(meanings[x] or after[x] <= PILE for x in after):
                    seen.add(key)
                    states.append(key)
    return False


def is_permissive(formal, reactions, meanings):
    for wanted in formal:
        needed = Counter(wanted[0])
        useful = [name for name in meanings if needed.keys() & set(meanings[name])]
        enough = []
        for size in range(len(wanted[0]) + 1):
            for state in combinations_with_replacement(useful, size):
                if needed <= Counter(meant(state, meanings)):
                    if any(smaller <= Counter(state) for smaller in enough):
                        continue
                    if not can_do(wanted, state, reactions, meanings):
                        return False
                    if size < len(wanted[0]):
                        enough.append(Counter(state))
    return True


def is_correct(formal_species, formal, reactions, meanings):
    return (
        is_atomic(formal_species, meanings)
        and is_delimiting(formal, reactions, meanings)
        and is_permissive(formal, reactions, meanings)
    )


def delimiting_interpretations(formal_species, formal, reactions, signals, most):
    """Try every meaning of up to `most` formal species on every species that is no signal."""
    others = sorted({name for r in reactions for side in r for name in side} - set(signals))
    choices = [c for n in range(most + 1) for c in combinations_with_replacement(formal_species, n)]
    for chosen in product(choices, repeat=len(others)):
        meanings = {x: (f,) for x, f in signals.items()} | dict(zip(others, chosen, strict=True))
        if is_delimiting(formal, reactions, meanings):
            yield meanings


def without(names, reactions):
    return [[[name for name in side if name not in names] for side in r] for r in reactions]


def confirm(project, result):
    """Check the evidence for a verdict against the project's own condensed reactions."""
    whole = [(each.reactants, each.products) for each in project.condensed_reactions()]
    reactions = without({*result.fuels, *result.wastes}, whole)
    fault = result.counterexample
    meanings = fault.meanings if fault else result.interpretation
    assert all(meanings.get(name, (f,)) == (f,) for name, f in result.signals.items())
    if result.verdict == "correct":
        assert all(meanings[name] == () for name in result.wastes)
        # The wastes stay in, so this also confirms that they could be left out.
        assert is_delimiting(result.formal, without(result.fuels, whole), meanings)
        assert is_correct(set(result.signals.values()), result.formal, reactions, meanings)
        return
    assert all(tuple(each) in whole for each in fault.reactions)
    shown = without({*result.fuels, *result.wastes}, fault.reactions)
    if fault.condition == "delimiting":
        assert is_delimiting(result.formal, shown[:-1], meanings)
        if meanings.keys() >= {*shown[-1][0], *shown[-1][1]}:
            assert not is_delimiting(result.formal, shown[-1:], meanings)
    else:
        confirm_stuck(result.formal, reactions, result.signals, fault, shown)


def confirm_stuck(formal, reactions, signals, fault, way):
    assert is_delimiting(formal, reactions, fault.meanings)
    assert Counter(fault.formal.reactants) <= Counter(meant(fault.state, fault.meanings))
    assert not can_do(fault.formal, fault.state, reactions, fault.meanings)
    if fault.reachable:
        assert set(fault.start) <= set(signals)
        state = Counter(fault.start)
        for used, made in way:
            assert Counter(used) <= state
            state = state - Counter(used) + Counter(made)
        assert state == Counter(fault.state)
