"""The systems that the benchmarks run, each as the text of an input file."""

from itertools import count
from pathlib import Path


def saved(name: str, text: str) -> Path:
    """Write a system into the current folder."""
    path = Path(name)
    path.write_text(text)
    return path


def _lengths(**lengths: int) -> str:
    return "".join(f"length {name} = {length}\n" for name, length in lengths.items())


def cascade(layers: int, tag: str = "") -> str:
    """A row of seesaw gates with their fuels: 6 `layers`² complexes, nearly all short-lived.

    All share one toehold, so every wire binds every gate and lets go again. Two cascades with
    different tags have no complex in common. 408 layers give a million complexes.
    """
    text = _lengths(t=5, x=15, **{f"s0{tag}": 15}) + f"input = s0{tag} t x @initial 100 nM\n"
    for layer in range(layers):
        this, after, fuel = f"s{layer}{tag}", f"s{layer + 1}{tag}", f"f{layer}{tag}"
        text += _lengths(**{after: 15, fuel: 15})
        text += f"gate{layer} = {after} t( {this}( + t* ) ) @initial 100 nM\n"
        text += f"fuel{layer} = {fuel} t {this} @initial 200 nM\n"
    return text


def copolymer(kinds: int, initiator: str = "1 nM", amounts: tuple[str, ...] = ()) -> str:
    """A hybridisation chain reaction without end, whose hairpins come in `kinds` that a tag tells.

    `amounts` gives the concentrations of the first kinds. The others have 100 nM.
    """
    text = _lengths(a=6, b=18, c=6) + f"initiator = b* a* @initial {initiator}\n"
    for kind, amount in zip(range(kinds), amounts + ("100 nM",) * kinds, strict=False):
        text += _lengths(**{f"tag{kind}": 12})
        text += f"H{kind} = tag{kind} a b( c ) @initial {amount}\n"
        text += f"K{kind} = b*( a* ) c* tag{kind} @initial {amount}\n"
    return text


def switches(number: int) -> str:
    """One complex in which `number` branch points move freely: a resting set of 2**number.

    An opener displaces a strand at its far end, whatever the switches do.
    """
    text, board = _lengths(t=6, key=15), "key( +"
    for at in range(number):
        text += _lengths(**{f"l{at}": 15, f"m{at}": 10 + at, f"r{at}": 15})
        board += f" l{at}( m{at}( + m{at} r{at}( +"
    board += " )" * (3 * number + 1)
    return f"{text}board = {board} t* @initial 10 nM\nopener = t key @initial 10 nM\n"


# Qian and Winfree's square-root circuit (Science 332, 1196; 2011) in dual rail: `x1_1` is high when
# the lowest bit of the input is 1, and `x1_0` when it is 0. Each gate lists what it reads.
_SQUARE_ROOT = {
    "low_any": ("OR", "x1_1", "x2_1"),
    "low_none": ("AND", "x1_0", "x2_0"),
    "not_4_to_7": ("OR", "x3_0", "x4_1"),
    "is_4_to_7": ("AND", "x3_1", "x4_0"),
    "is_12": ("AND", "low_none", "x3_1", "x4_1"),
    "not_12": ("OR", "low_any", "x3_0", "x4_0"),
    "odd_root": ("AND", "low_any", "not_4_to_7"),
    "even_root": ("OR", "low_none", "is_4_to_7"),
    "y1_1": ("OR", "is_12", "odd_root"),
    "y1_0": ("AND", "not_12", "even_root"),
    "y2_1": ("OR", "x3_1", "x4_1"),
    "y2_0": ("AND", "x3_0", "x4_0"),
}
INPUTS = [f"x{bit}_{rail}" for bit in (1, 2, 3, 4) for rail in (0, 1)]
OUTPUTS = ["y1_0", "y1_1", "y2_0", "y2_1"]


def square_root() -> str:
    """The circuit that takes the square root of four bits, in seesaw notation, with no amounts set
    for its inputs."""
    nodes = count(1)
    summing = {gate: next(nodes) for gate in _SQUARE_ROOT}
    sending = {signal: next(nodes) for signal in (*_SQUARE_ROOT, *INPUTS)}
    readers = {
        signal: [summing[gate] for gate, (_, *reads) in _SQUARE_ROOT.items() if signal in reads]
        for signal in sending
    }
    lines = []
    for signal in INPUTS:
        if len(readers[signal]) == 1:
            lines.append(f"INPUT({signal}) = w[{sending[signal]},{readers[signal][0]}]")
        else:
            source = next(nodes)
            lines.append(f"INPUT({signal}) = w[{source},{sending[signal]}]")
            lines.append(f"inputfanout[{sending[signal]}, {source}, {_set(readers[signal])}]")
    for signal in OUTPUTS:
        readers[signal] = [reporter := next(nodes)]
        lines.append(f"OUTPUT({signal}) = Fluor[{reporter}]")
        lines.append(f"reporter[{reporter}, {sending[signal]}]")
    for gate, (kind, *reads) in _SQUARE_ROOT.items():
        wires = f"{_set([sending[signal] for signal in reads])}, {_set(readers[gate])}"
        lines.append(f"seesaw{kind}[{summing[gate]}, {sending[gate]}, {wires}]")
    return "\n".join(lines) + "\n"


def square_root_inputs(number: int) -> dict[str, int]:
    """Return the amount of each input, in nM, that spells a number from 0 to 15."""
    return {name: 90 if (number >> int(name[1]) - 1) & 1 == int(name[3]) else 10 for name in INPUTS}


def _set(numbers: list[int]) -> str:
    return "{" + ", ".join(map(str, numbers)) + "}"
