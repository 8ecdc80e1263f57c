"""SBML Level 3, in one compartment of a litre, so that amounts and concentrations agree."""

import math
from collections import Counter
from typing import Any, TextIO
from xml.sax.saxutils import escape

import libsbml

from pepperdb.formats.identifiers import Identifiers
from pepperdb.formats.writers.selection import Selection, leak_mark
from pepperdb.network.records import Reaction
from pepperdb.units import MOLAR, SECONDS, Units

# Simulators read these as constants in formulas.
_RESERVED = ("time", "pi", "exponentiale", "avogadro", "true", "false", "inf", "nan", "infinity")
_RATE_UNITS = {1: "first_order", 2: "second_order"}


def write_sbml(selection: Selection, out: TextIO) -> None:
    """Write a mass-action model. libSBML holds it in memory."""
    selection.warn_of_amounts()
    units = selection.units
    ids = Identifiers((each.name for each in selection.declared()), _RESERVED)
    document = libsbml.SBMLDocument(3, 1)
    model = document.createModel()
    model.setId(ids.fresh("condensed_network" if selection.condensed else "detailed_network"))
    paragraphs = "".join(f"<p>{escape(line)}</p>" for line in selection.heading())
    model.setNotes(f'<body xmlns="http://www.w3.org/1999/xhtml">{paragraphs}</body>')
    _define_units(model, units)
    tube = model.createCompartment()
    tube.setId(ids.fresh("tube"))
    tube.setSpatialDimensions(3)
    tube.setSize(1)
    tube.setUnits("litre")
    tube.setConstant(True)
    for each in selection.species():
        species = model.createSpecies()
        species.setId(ids.of(each.name))
        species.setName(each.name)
        species.setCompartment(tube.getId())
        species.setInitialConcentration(units.amount(each.concentration or 0.0))
        species.setSubstanceUnits("amount")
        species.setHasOnlySubstanceUnits(False)
        species.setBoundaryCondition(each.constant)
        species.setConstant(False)
    for number, reaction in enumerate(selection.reactions(), 1):
        _add_reaction(model, number, reaction, ids, units)
    out.write(libsbml.writeSBMLToString(document))


def _define_units(model: Any, units: Units) -> None:
    mole = (libsbml.UNIT_KIND_MOLE, round(math.log10(MOLAR[units.concentration])), 1.0)
    second = (libsbml.UNIT_KIND_SECOND, 0, SECONDS[units.time])
    litre = (libsbml.UNIT_KIND_LITRE, 0, 1.0)
    for name, powers in {
        "amount": {mole: 1},
        "duration": {second: 1},
        _RATE_UNITS[1]: {second: -1},
        _RATE_UNITS[2]: {litre: 1, mole: -1, second: -1},
    }.items():
        definition = model.createUnitDefinition()
        definition.setId(name)
        for (kind, scale, multiplier), exponent in powers.items():
            unit = definition.createUnit()
            unit.setKind(kind)
            unit.setScale(scale)
            unit.setMultiplier(multiplier)
            unit.setExponent(exponent)
    model.setSubstanceUnits("amount")
    model.setExtentUnits("amount")
    model.setTimeUnits("duration")
    model.setVolumeUnits("litre")


def _add_reaction(model: Any, number: int, given: Reaction, ids: Identifiers, units: Units) -> None:
    order = len(given.reactants)
    constant = model.createParameter()
    constant.setId(ids.fresh(f"k{number}"))
    constant.setValue(units.rate(given.rate, order))
    constant.setUnits(_RATE_UNITS[order])
    constant.setConstant(True)
    reaction = model.createReaction()
    reaction.setId(ids.fresh(f"reaction{number}"))
    reaction.setName(f"{given.type}{leak_mark(given, 'by')}: {given}")
    reaction.setReversible(False)
    reaction.setFast(False)
    sides = ((given.reactants, reaction.createReactant), (given.products, reaction.createProduct))
    for names, create in sides:
        for name, count in Counter(names).items():
            reference = create()
            reference.setSpecies(ids.of(name))
            reference.setStoichiometry(count)
            reference.setConstant(True)
    # Built as a tree, since the formula parser would take a species named `Pi` for the number.
    law = libsbml.ASTNode(libsbml.AST_TIMES)
    tube = model.getCompartment(0).getId()
    for identifier in (tube, constant.getId(), *map(ids.of, given.reactants)):
        factor = libsbml.ASTNode(libsbml.AST_NAME)
        factor.setName(identifier)
        law.addChild(factor)
    reaction.createKineticLaw().setMath(law)
