"""The ODEs of reactions that are known by name alone."""

from pepperdb.formats.readers.named_network import NamedNetwork
from pepperdb.simulation.course import SimulationInterrupted, TimeCourse
from pepperdb.simulation.kinetics import Array, Dose, Kinetics, Report, Step
from pepperdb.simulation.ode import integrate
from pepperdb.simulation.tally import Tally


def simulate_named(
    network: NamedNetwork,
    species: list[str],
    times: Array,
    report: Report,
    rtol: float | None,
    atol: float | None,
) -> TimeCourse:
    """Follow all the `species` of a network, which is mixed at the first of the times."""
    numbers = {name: number for number, name in enumerate(species)}
    amounts = {name: network.concentrations.get(name, 0.0) for name in species}
    kinetics = Kinetics(
        len(species),
        [
            Step(tuple(numbers[n] for n in reactants), tuple(numbers[n] for n in products), rate)
            for _, reactants, products, rate, _ in network.reactions
        ],
        [Dose(name, amount, {(numbers[name],): 1.0}) for name, amount in amounts.items()],
        {numbers[name]: amount for name, amount in amounts.items() if name in network.constant},
    )
    tally = Tally()

    def course() -> TimeCourse:
        rows = tally.result()[0].reshape(-1, len(species))
        return TimeCourse(times[: len(rows)], tuple(species), rows)

    try:
        tally.add(integrate(kinetics, times - times[0], report, rtol, atol))
    except KeyboardInterrupt:
        raise SimulationInterrupted(course()) from None
    return course()
