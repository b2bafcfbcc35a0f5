"""`weightfn assess` and `weightfn critical`."""

import argparse
from pathlib import Path
from typing import TYPE_CHECKING

from weightfn.arrays import Fields
from weightfn.cracks import Crack
from weightfn.errors import InputError, each_warning_once

from .crack_options import add_family_parsers
from .crack_records import add_criterion_options, crack_and_terms, described, finish, settings_of, stress_on
from .feedback import notices
from .history_options import material_of
from .options import UNITS, Commands, add_data_option, add_output_options, require_writable
from .stress_options import Term, add_stress_options

if TYPE_CHECKING:
    from weightfn.assessment import Material

_COMMANDS = {
    "assess": (
        "whether a flaw is acceptable, by fracture and plastic collapse",
        " --material examples/steel.toml",
        "the failure assessment diagram, and the tolerable depths",
    ),
    "critical": (
        "the smallest crack of a shape that is not acceptable",
        " --toughness 5",
        "the stress on the critical crack, beside its K",
    ),
}


def register(commands: Commands, only: str) -> None:
    for name, (summary, more, picture) in _COMMANDS.items():
        for parser, family in (
            add_family_parsers(commands, name, summary, more, True) if only in ("", name) else ()
        ):
            add_stress_options(parser, family, with_steady=True)
            group = parser.add_argument_group("the criterion")
            meaning = "a TOML file with the toughness and the strengths"
            group.add_argument("--material", type=Path, metavar="FILE", help=meaning)
            meaning = "instead, to check K alone: in MPa*sqrt(m), or ksi*sqrt(in) with --units in"
            group.add_argument("--toughness", type=float, metavar="K", help=meaning)
            add_criterion_options(group)
            group = parser.add_argument_group("the result")
            add_output_options(group, picture)
            add_data_option(group)
            parser.set_defaults(run=_run, is_critical=name == "critical")


def verdict_material(options: argparse.Namespace) -> "Material":
    from weightfn.assessment import Material

    if (options.toughness is None) == (options.material is None):
        raise InputError("give either --toughness or --material")
    if options.material:
        return material_of(options)
    return Material(k_unit=UNITS[options.units].k, toughness=options.toughness)


def loads_and_steady(terms: list[Term]) -> tuple[list[Term], list[Term]]:
    """With every stress steady, they are all taken as the load."""
    loads = [term for term in terms if not term.is_steady] or terms
    return loads, [term for term in terms if term not in loads]


def _arguments(options: argparse.Namespace, crack: Crack, terms: list[Term]) -> Fields:
    material = verdict_material(options)
    stress, steady = (stress_on(crack, own) for own in loads_and_steady(terms))
    return {"stress": stress, "steady": steady, "material": material, **settings_of(options)}


def _run(options: argparse.Namespace) -> None:
    from weightfn.assessment import assess, critical_size
    from weightfn.reporting.verdicts import AssessmentRecord, CriticalRecord

    require_writable(options)
    with notices() as told, each_warning_once():
        crack, terms = crack_and_terms(options)
        arguments = _arguments(options, crack, terms)
        given, crack = crack, critical_size(crack, **arguments) if options.is_critical else crack
        loads = described(crack, terms, UNITS[options.units].stress)
        point = assess(crack, **arguments)
        record = (
            CriticalRecord(point, loads, given) if options.is_critical else AssessmentRecord(point, loads)
        )
    finish(options, record, terms, told)
