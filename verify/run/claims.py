"""Checking a case's claims on both sides."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from verify.errors import InputError
from verify.plugin.definition import Claim, Setup
from verify.plugin.model import Model
from verify.problem.data import arguments
from verify.result import ClaimFinding
from verify.run.numerical import NumericalSide
from verify.solution import Solution


def check_claims(setup: Setup) -> list[ClaimFinding]:
    """Each model is solved afresh on an ample mesh, so that narrowing a run changes no claim."""
    solved: dict[Model, Solution] = {}

    def numerical(model: Model) -> Solution:
        if model not in solved:
            side = NumericalSide(model)
            space = side.space(side.family.elements[-1], side.family.ample)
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


def fault_in(finding: ClaimFinding, *, at_defaults: bool) -> str:
    """A claim is about the case's own data. With other data it may be false, but on both sides."""
    if finding.exact is not None and finding.exact != finding.numeric:
        side = "exact" if finding.exact else "numerical"
        return f"the claim '{finding.text}' holds for the {side} solution only"
    if not finding.holds and (at_defaults or finding.exact is None):
        return f"the claim '{finding.text}' does not hold"
    return ""


def _outcome(claim: Claim, solutions: Sequence[Any]) -> tuple[bool, str]:
    answer = claim.check(*solutions)
    holds, evidence = answer if isinstance(answer, tuple) else (answer, "")
    if not isinstance(holds, bool | np.bool_):  # a NaN or a non-empty string would count as true
        raise InputError(f"the check of '{claim.text}' must return True or False, not {holds!r}")
    return bool(holds), str(evidence)
