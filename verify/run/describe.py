"""What a result says of a case before anything is solved."""

from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path

from verify.plugin.beck import NAMES
from verify.plugin.catalogue import built_in_folder
from verify.plugin.definition import Case
from verify.plugin.model import Model
from verify.plugin.parameters import Value
from verify.problem.conditions import Radiation
from verify.problem.data import arguments
from verify.problem.meshed import Meshed
from verify.problem.problem import Problem
from verify.result import CaseResult, ParameterValue

_CONDITIONS = {
    "FixedTemperature": "fixed temperature",
    "HeatFlux": "heat flux",
    "Convection": "convection",
    "Radiation": "radiation",
    "BoundaryLaw": "nonlinear law",
    "LumpedMass": "lumped mass",
    "Periodic": "periodic",
    "Contact": "contact",
    "Gap": "gap",
    "Heater": "interface source",
}


def described(case: Case, changes: Mapping[str, Value]) -> CaseResult:
    """A result that stays an error unless the case runs to its end."""
    values = case.values(changes)
    return CaseResult(
        id=case.id,
        verdict="error",
        reason="the case did not run to its end",
        title=case.title,
        tags=list(case.tags),
        source=case.source,
        file=shown_path(case.file),
        description=case.description,
        parameters={
            name: ParameterValue(
                value=values[name], unit=p.unit, about=p.about, origin=p.origin, default=p.default
            )
            for name, p in case.parameters.items()
        },
    )


def methods(models: Iterable[Model]) -> str:
    """A section for each exact solution that the case did not derive itself."""
    found = {model.exact._method(): model.label for model in models if model.exact}
    return "".join(
        f"\n\n## The exact solution{f': {label}' if label else ''}\n\n{text}"
        for text, label in found.items()
        if text
    )


def shown_path(file: Path) -> str:
    """Short, and the same on every machine where it can be."""
    for root, prefix in [(built_in_folder(), "cases/"), (NAMES.root, "beck/"), (Path.cwd(), "")]:
        if file.is_relative_to(root):
            return prefix + file.relative_to(root).as_posix()
    return str(file)


def physics(problems: Iterable[Problem]) -> dict[str, list[str]]:
    covered: dict[str, list[str]] = {}
    for heading, feature in dict.fromkeys(pair for p in problems for pair in _features(p)):
        covered.setdefault(heading, []).append(feature)
    return covered


def _features(problem: Problem) -> Iterator[tuple[str, str]]:
    body = problem.geometry
    materials = [problem.material(region) for region in body.regions]
    line = (
        "fin"
        if body.section
        else {"planar": "wall", "cylindrical": "cylinder", "spherical": "sphere"}[body.system]
    )
    yield "geometry", {"1d": line, "2d": "2-D", "3d": "3-D"}.get(body.model, body.model)
    for condition in (*problem.conditions, *problem.interfaces):
        if kind := _CONDITIONS.get(type(condition).__name__):
            yield "boundary", kind
    present = {
        ("geometry", "curved"): body.is_curved,
        ("geometry", "mesh file"): isinstance(body, Meshed),
        ("material", "layers"): len(materials) > 1,
        ("material", "generation"): any(m.generation for m in materials),
        ("material", "anisotropic"): not all(m.is_isotropic for m in materials),
        ("material", "k(x)"): any(m.k_arguments - {"T"} for m in materials),
        ("material", "ρc(x)"): any(m.capacity_arguments - {"T"} for m in materials),
        ("material", "moving"): bool(problem.velocity),
        ("nonlinearity", "ρc(T)"): any("T" in m.capacity_arguments for m in materials),
        ("nonlinearity", "melting"): "melting" in problem.needs,
        ("nonlinearity", "contact(T)"): any(
            "T" in arguments(c.resistance) for c in problem.contacts
        ),
        ("nonlinearity", "linear"): problem.is_linear,
        ("nonlinearity", "k(T)"): any("T" in m.k_arguments for m in materials),
        ("nonlinearity", "source(T)"): any("T" in arguments(m.generation) for m in materials),
        ("nonlinearity", "radiation"): any(isinstance(c, Radiation) for c in problem.conditions),
        ("nonlinearity", "boundary law"): any("flux" in c.data for c in problem.conditions),
        ("time", "steady"): not problem.is_transient,
        ("time", "transient"): problem.is_transient,
        ("time", "varying data"): problem.is_transient and problem.depends_on("t"),
    }
    yield from (feature for feature, is_present in present.items() if is_present)
