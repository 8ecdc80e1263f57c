"""The molecules of a seesaw circuit, by the nodes that they join."""

from typing import NamedTuple


class Molecule(NamedTuple):
    """A species' usual name, and its structure in some rotation."""

    name: str
    kernel: str


def _side(node: str, mark: str = "") -> str:
    return f"s{node}t{mark} s{node}a{mark}"


def wire(source: str, target: str) -> Molecule:
    """The free signal strand `w[source, target]`."""
    return Molecule(f"w{source}_{target}", f"{_side(target)} toe {_side(source)}")


def loaded(node: str, target: str) -> Molecule:
    """A gate that holds an output wire."""
    kernel = f"{_side(target)} toe( {_side(node, '(')} + toe* ) ) )"
    return Molecule(f"G_g{node}_w{node}_{target}", kernel)


def spent(source: str, node: str) -> Molecule:
    """A gate that holds an input wire."""
    kernel = f"{_side(node, '(')} toe( {_side(source)} + ) ) ) toe*"
    return Molecule(f"G_w{source}_{node}_g{node}", kernel)


def threshold(source: str, node: str) -> Molecule:
    """What absorbs an input wire."""
    return Molecule(f"T{source}_{node}", f"{_side(node, '(')} + s{source}t* toe* ) )")


def wastes(source: str, node: str) -> tuple[Molecule, Molecule]:
    """What a threshold and its wire become."""
    duplex = f"{_side(node, '(')} toe( s{source}t( s{source}a + ) ) ) )"
    return Molecule(f"Waste{source}_{node}", duplex), Molecule(f"Waste_{node}", _side(node))


def reporter(node: str) -> Molecule:
    """A quenched fluorophore."""
    return Molecule(f"R_{node}", f"{_side(node, '(')} + toe* ) )")


def fluorophore(node: str) -> Molecule:
    """The strand that a reporter releases."""
    return Molecule(f"F_{node}", _side(node))


def quenched(source: str, node: str) -> Molecule:
    """A reporter's base, holding the wire that displaced the fluorophore."""
    return Molecule(f"Q_{node}", f"{_side(node, '(')} toe( {_side(source)} + ) ) )")
