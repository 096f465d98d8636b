"""A verification suite for heat conduction.

The names below, with those in `verify.shapes`, `verify.exact`, `verify.testing` and
`verify.solvers`, are the public interface. Everything else may change.
"""

from verify import exact, shapes
from verify.errors import InputError, SolverError
from verify.interactive import load_case, run_case
from verify.plugin.definition import Claim, Setup, case
from verify.plugin.model import Inverse, Model, Singularity
from verify.plugin.parameters import assumed, given
from verify.plugin.quantity import Formula, Key, Published, Quantity
from verify.plugin.shortcut import Shortcut, transient_shortcuts
from verify.problem.conditions import (
    STEFAN_BOLTZMANN,
    BoundaryLaw,
    Contact,
    Convection,
    Endless,
    FixedTemperature,
    Gap,
    Heater,
    HeatFlux,
    Insulated,
    LumpedMass,
    Periodic,
    Radiation,
)
from verify.problem.geometry import Focus
from verify.problem.material import Material, Melting
from verify.problem.meshed import Circle
from verify.problem.problem import Problem
from verify.problem.table import Table
from verify.solution import Solution
from verify.solving import solve

__all__ = [
    "STEFAN_BOLTZMANN",
    "BoundaryLaw",
    "Circle",
    "Claim",
    "Contact",
    "Convection",
    "Endless",
    "FixedTemperature",
    "Focus",
    "Formula",
    "Gap",
    "HeatFlux",
    "Heater",
    "InputError",
    "Insulated",
    "Inverse",
    "Key",
    "LumpedMass",
    "Material",
    "Melting",
    "Model",
    "Periodic",
    "Problem",
    "Published",
    "Quantity",
    "Radiation",
    "Setup",
    "Shortcut",
    "Singularity",
    "Solution",
    "SolverError",
    "Table",
    "assumed",
    "case",
    "exact",
    "given",
    "load_case",
    "run_case",
    "shapes",
    "solve",
    "transient_shortcuts",
]
