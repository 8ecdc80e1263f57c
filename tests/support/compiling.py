"""Compiles a formal CRN into DNA, by the scheme of Soloveichik, Seelig and Winfree (2010)."""

from itertools import count

from pepperdb.formats.readers.formal import load_formal


def compiled(formal):
    """Return PIL for reactions of one or two reactants. Each signal has a placeholder history."""
    crn = load_formal(formal)
    lines = []
    for x in crn.species:
        lines += [
            f"length {x}{part} = {nt}" for part, nt in zip("h123", (15, 5, 15, 5), strict=True)
        ]
        lines.append(f"{x} = {x}h {x}1 {x}2 {x}3")
    histories = (f"h{number}" for number in count())
    for number, (reactants, products) in enumerate(crn.reactions):
        outputs = [(next(histories), x) for x in products]
        lines += [f"length {history} = 15" for history, _ in outputs]
        tail = "".join(f"{history} {x}1 " for history, x in outputs)
        first, last = reactants[0], reactants[-1]
        gate = f"{last}2( {last}3( {tail}+ ) )"
        fuels = {f"Gate{number}": f"{gate} {first}1*"}
        if len(reactants) == 2:
            fuels[f"Gate{number}"] = f"{first}2( {first}3( {last}1( + {gate} ) ) ) {first}1*"
            fuels[f"Back{first}{last}"] = f"{first}2 {first}3 {last}1"
        if outputs:
            held = "".join(f"{history}( {x}1( {x}2 {x}3 + " for history, x in outputs)
            fuels[f"Release{number}"] = f"{held}{') ) ' * len(outputs)}{last}3*"
        lines += [f"{name} = {kernel} @constant 100 nM" for name, kernel in fuels.items()]
    return "\n".join(lines) + "\n"
