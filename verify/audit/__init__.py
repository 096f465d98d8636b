"""An exact solution, put back into its own problem. Nothing here knows of finite elements."""

from collections.abc import Iterator

import numpy as np

from verify.audit.blocks import survey_ball, survey_block
from verify.audit.field import TOLERANCE, Field, Finding
from verify.audit.fronts import at_fronts, with_mushy_points
from verify.audit.inside import in_regions
from verify.audit.meshes import survey_mesh
from verify.audit.start import at_start
from verify.audit.surfaces import on_surfaces
from verify.audit.survey import Survey
from verify.audit.totals import of_totals
from verify.plugin.model import Model
from verify.problem.block import Ball, Block
from verify.problem.features import features
from verify.problem.fronts import meltings
from verify.problem.meshed import Meshed
from verify.problem.problem import Problem
from verify.result import ExactCheck

__all__ = ["exact_checks"]


def exact_checks(model: Model) -> list[ExactCheck]:
    """The worst residual in each law of the model's problem. A NaN never holds."""
    residuals: dict[str, list[float]] = {}
    with np.errstate(all="ignore"):
        for what, residual in _findings(model):
            residuals.setdefault(what, []).append(residual)
    worst = {what: float(np.max(found)) for what, found in residuals.items()}
    return [
        ExactCheck(
            model=model.kind,
            variant=model.label,
            what=what,
            residual=residual if np.isfinite(residual) else None,
            tolerance=TOLERANCE,
            holds=residual <= TOLERANCE,
        )
        for what, residual in worst.items()
    ]


def _findings(model: Model) -> Iterator[Finding]:
    if model.exact is None:
        return
    # The model's problem, since the solution may have been made for another by mistake.
    field = Field(model.problem, model.exact, _survey(model.problem))
    if meltings(model.problem):
        field = with_mushy_points(field)
    for check in (in_regions, on_surfaces, at_fronts, at_start, of_totals):
        yield from check(field)


def _survey(problem: Problem) -> Survey:
    geometry, cut = problem.geometry, features(problem).pieces
    if isinstance(geometry, Meshed):
        return survey_mesh(geometry)
    if isinstance(geometry, Ball):
        return survey_ball(geometry, cut)
    assert isinstance(geometry, Block)
    return survey_block(geometry, cut)
