"""Checking a case's claims on both sides."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from verify.errors import InputError
from verify.fem.control import resolved_in_time
from verify.plugin.definition import Claim, Setup
from verify.plugin.model import Model
from verify.problem.data import arguments
from verify.result import ClaimFinding
from verify.solution import Solution
from verify.solvers.numerical import NumericalSide


def check_claims(setup: Setup) -> list[ClaimFinding]:
    """Each model is solved afresh on an ample mesh, so that narrowing a run changes no claim."""
    solved: dict[Model, Solution] = {}

    def numerical(model: Model) -> Solution:
        if model not in solved:
            side = NumericalSide(model)
            space = side.space(side.family.elements[-1], side.family.ample)
            if model.problem.depends_on("t") and not model.solver:
                solved[model] = resolved_in_time(space, model.problem)
            else:
                solved[model] = side.solve(space, model.problem, steps=32)
        return solved[model]

    findings = []
    for claim in setup.claims:
        models = claim.of or (setup.models[:1] if arguments(claim.check) else [])
        numeric, evidence = _outcome(claim, [numerical(model) for model in models])
        exacts = [model.exact for model in models]
        exact = _outcome(claim, exacts)[0] if exacts and all(exacts) else None
        holds = numeric and exact is not False
        findings.append(
            ClaimFinding(
                text=claim.text, holds=holds, exact=exact, numeric=numeric, evidence=evidence
            )
        )
    return findings


def _outcome(claim: Claim, solutions: Sequence[Any]) -> tuple[bool, str]:
    answer = claim.check(*solutions)
    is_pair = isinstance(answer, tuple) and len(answer) == 2
    holds, evidence = answer if is_pair else (answer, "")
    if any(
        isinstance(part, bool | np.bool_) for part in np.ravel(np.array(evidence, dtype=object))
    ):
        raise InputError(
            f"the check of '{claim.text}' returns two conditions, and the second would be taken "
            "for its evidence: join them with 'and', or return a sentence as the second"
        )
    if not isinstance(holds, bool | np.bool_):  # a NaN or a non-empty string would count as true
        raise InputError(f"the check of '{claim.text}' must return True or False, not {holds!r}")
    return bool(holds), str(evidence)
