"""Systems of any size, as PIL text."""


def gate(number):
    """A translator, by which signal `number` releases the next one. It declares its own domains."""
    this, after = f"x{number}", f"x{number + 1}"
    return (
        f"length t = 5\nlength {this} = 15\nlength {after} = 15\n"
        f"Gate{number} = {this}( t( {after} + ) ) t* @initial 100 nM\n"
    )


def cascade(gates):
    """A signal and a row of translators. All share one toehold, so most pairs bind and part."""
    return "".join(map(gate, range(gates))) + "Signal = t x0 @initial 10 nM\n"


def hairpins(count):
    """One strand whose hairpins close in any order: a fast neighbourhood of 2**count complexes."""
    stems = "".join(f"length h{number} = 12\n" for number in range(count))
    strand = " ".join(f"h{number} loop h{number}*" for number in range(count))
    return f"length loop = 6\n{stems}Unfolded = {strand}\n"


def switches(count):
    """One strand with branches that each flip between two hairpins: a resting set of 2**count."""
    stems = "".join(f"length {kind}{n} = 12\n" for n in range(count) for kind in "slr")
    strand = " ".join(f"s{n}( l{n}( loop ) ) r{n}( loop ) s{n}" for n in range(count))
    return f"length loop = 6\n{stems}Switches = {strand}\n"


def duplexes(count):
    """Pairs of strands that have nothing to do with each other: 3 complexes to a pair."""
    return "".join(
        f"length d{number} = 15\nTop{number} = d{number}\nBottom{number} = d{number}*\n"
        for number in range(count)
    )


def polymer():
    """Two hairpins that an initiator chains without end, so that the size limit decides."""
    return (
        "length toe = 6\nlength stem = 18\nlength tip = 6\n"
        "Start = stem* toe*\nOdd = toe stem( tip )\nEven = stem*( toe* ) tip*\n"
    )


def mixture():
    """Some of each kind, which takes about a tenth of a second."""
    return cascade(10) + hairpins(7) + switches(3) + polymer()
