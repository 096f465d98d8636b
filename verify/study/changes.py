"""What has changed since a baseline, and whether for the worse."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from typing import Any

from verify.report.baseline import BRIEF, main_studies
from verify.result import PASSING, CaseResult, Level, QuantityValue, RunResult, Study, worst

# A run repeats to round-off, so these only have to clear other libraries and processors.
ERROR_GROWTH = 1.5  # at one and the same level
ORDER_DROP = 0.2
EXACT_SHIFT = 1e-8  # relative
NOISE = 1e-10  # the least round-off that an error is allowed


@dataclass(frozen=True)
class Change:
    text: str
    is_regression: bool = False


def changes_since(baseline: RunResult, run: RunResult) -> list[Change]:
    """Regressions first. What the run's settings leave out on purpose is none."""
    before, now = {case.id: case for case in baseline.cases}, {case.id: case for case in run.cases}
    scope = _Scope(baseline.settings, run.settings)
    changes = [
        Change(f"{id}: {change.text}", change.is_regression)
        for id, case in now.items()
        if id in before
        for change in _of_case(before[id], case, scope)
    ]
    absent = [case for id, case in before.items() if id not in now]
    changes += [
        Change(f"{case.id}: the case is missing; its verdict was {case.verdict}", True)
        for case in absent
        if scope.expects_case(case)
    ]
    changes += [Change(f"{id}: new, and {now[id].verdict}") for id in now if id not in before]
    if left_out := [case.id for case in absent if not scope.expects_case(case)]:
        changes.append(Change(f"not asked for in this run: {', '.join(left_out)}"))
    if changes:  # another version is no change by itself, but may explain one
        changes += [
            Change(f"{name} was {version}, and is {run.versions[name]}")
            for name, version in baseline.versions.items()
            if run.versions.get(name, version) != version
        ]
    return sorted(changes, key=lambda change: not change.is_regression)


@dataclass(frozen=True)
class _Scope:
    """What each of the two runs was asked to do."""

    before: dict[str, Any]
    now: dict[str, Any]

    def keeps(self, *names: str) -> bool:
        return all(_listed(self.before, name) == _listed(self.now, name) for name in names)

    def admits(self, name: str, *values: str) -> bool:
        wanted = _listed(self.now, name)
        return self.keeps(name) or not wanted or not wanted.isdisjoint(values)

    def expects_case(self, case: CaseResult) -> bool:
        is_chosen = self.admits("cases", case.id) and self.admits("tags", *case.tags)
        if self.keeps("models", "elements"):
            return is_chosen
        return is_chosen and any(map(self.expects_study, case.studies))

    def expects_study(self, study: Study) -> bool:
        return self.admits("models", study.model) and self.admits("elements", study.element)

    @property
    def has_same_ladders(self) -> bool:
        return self.keeps("models", "elements", "cells", "steps", "max_unknowns", "max_steps")


def _listed(settings: dict[str, Any], name: str) -> set[Any]:
    value = settings.get(name) or []
    return set(value) if isinstance(value, list) else {value}


def _of_case(old: CaseResult, new: CaseResult, scope: _Scope) -> Iterator[Change]:
    # A command stays the same solver under another path or another flag.
    was_command, is_command = (bool(run.get("solver_command")) for run in (scope.before, scope.now))
    same_solver = scope.keeps("solver") and was_command == is_command
    if old.verdict != new.verdict:
        is_worse = _is_worse(old, new) and (same_solver or new.verdict != "skipped")
        why = "" if new.verdict in PASSING else f": {new.reason}"
        yield Change(f"the verdict was {old.verdict}, and is {new.verdict}{why}", is_worse)
    if not old.studies or (not new.studies and new.verdict not in PASSING):
        return
    others = [] if same_solver else [f"the solver was {old.solver}, and is {new.solver}"]
    for name, now in new.parameters.items():
        unstated = now.default if scope.before.get(BRIEF) else now.value
        was = old.parameters[name].value if name in old.parameters else unstated
        if was != now.value:
            others.append(f"{name} was {was}, and is {now.value} {now.unit}".strip())
    if others:
        yield Change(f"{'; '.join(others)}, so only the verdicts are compared")
        return
    yield from _of_quantities(old, new, scope)
    yield from _of_claims(old, new)
    studies = new.studies
    if scope.before.get(BRIEF):  # it has few studies, and the finest level of each
        kept = {*map(_name, [*old.studies, *main_studies(new)])}
        studies = [replace(s, levels=s.levels[-1:]) for s in studies if _name(s) in kept]
    yield from _of_studies(old.studies, studies, scope)


def _is_worse(old: CaseResult | Study, new: CaseResult | Study) -> bool:
    if new.verdict in PASSING:
        return False
    return old.verdict in PASSING or worst([old.verdict, new.verdict]) == new.verdict


def _of_quantities(old: CaseResult, new: CaseResult, scope: _Scope) -> Iterator[Change]:
    for name, was in old.quantities.items():
        if name in new.quantities:
            yield from _of_quantity(name, was, new.quantities[name], scope)
        elif scope.keeps("models", "elements") or any(
            study.measure == name and scope.expects_study(study) for study in old.studies
        ):
            yield Change(f"the quantity {name} is missing", True)
    added = [name for name in new.quantities if name not in old.quantities]
    if added and scope.keeps("models", "elements"):
        yield Change(f"new quantities: {', '.join(added)}")


def _of_quantity(
    name: str, old: QuantityValue, new: QuantityValue, scope: _Scope
) -> Iterator[Change]:
    def moved(what: str, was: float | None, now: float | None, share: float) -> Iterator[Change]:
        if was is None or (now is not None and abs(now - was) <= share * _size(old, new)):
            return
        before = f"{was:.10g} {old.unit}".rstrip()
        after = "lost" if now is None else f"{now:.10g}"
        yield Change(f"the {what} value of {name} was {before}, and is {after}", True)

    tolerance = max(old.tolerance or 0, new.tolerance or 0, EXACT_SHIFT)
    if old.unit != new.unit:
        yield Change(f"the unit of {name} was '{old.unit}', and is '{new.unit}'", True)
        return
    if "extrapolated" not in (old.basis, new.basis):
        yield from moved("exact", old.exact, new.exact, EXACT_SHIFT)
    elif old.basis != "extrapolated":
        yield Change(f"{name} no longer has an exact value", True)
    # Two values within the tolerance of one answer may lie twice that apart.
    if scope.has_same_ladders and (new.error or 0) >= (old.error or 0) - tolerance:
        yield from moved("numerical", old.numeric, new.numeric, 2 * tolerance)
    if old.key and new.key and old.key.status != new.key.status:
        yield Change(f"the key for {name} was '{old.key.status}', and is '{new.key.status}'")


def _size(old: QuantityValue, new: QuantityValue) -> float:
    """What errors are relative to, which for a value near zero is not the value itself."""
    if new.error and new.exact is not None and new.numeric is not None:
        return abs(new.numeric - new.exact) / new.error
    return max(abs(old.exact or 0), abs(new.exact or 0), NOISE)


def _of_claims(old: CaseResult, new: CaseResult) -> Iterator[Change]:
    holds = {claim.text: claim.holds for claim in new.claims}
    for claim in old.claims:
        if claim.text not in holds:  # a claim in other words is no loss
            yield Change(f"the claim '{claim.text}' is missing", len(new.claims) < len(old.claims))
        elif claim.holds != holds[claim.text]:
            now = "no longer holds" if claim.holds else "now holds"
            yield Change(f"the claim '{claim.text}' {now}", claim.holds)


def _of_studies(old: list[Study], new: list[Study], scope: _Scope) -> Iterator[Change]:
    """One line for each kind of change, since one cause may show in a hundred studies."""
    before, now = {_name(study): study for study in old}, {_name(study): study for study in new}
    kinds: dict[tuple[str, bool], list[str]] = {}
    for name, study in before.items():
        if name in now:
            found = list(_of_study(study, now[name]))
        elif scope.expects_study(study):
            found = [("missing", "the study is missing", True)]
        else:
            found = [("left out", "not asked for in this run", False)]
        for kind, text, is_worse in found:
            kinds.setdefault((kind, is_worse), []).append(f"{name}: {text}")
    if added := [f"{name}: a new study" for name in now if name not in before]:
        kinds["new", False] = added
    for (_, is_worse), (first, *rest) in kinds.items():
        yield Change(first + (f" (and {len(rest)} more like it)" if rest else ""), is_worse)


def _name(study: Study) -> str:
    """A study in time is on the best element of its run, so its name leaves that out."""
    method = f"{study.scheme or 'steps'} in time" if study.refines == "time" else study.element
    return f"{study.measure} ({', '.join(filter(None, [study.model, study.variant, method]))})"


def _of_study(old: Study, new: Study) -> Iterator[tuple[str, str, bool]]:
    """The kind of each change, its words, and whether it is for the worse."""
    if old.verdict != new.verdict:
        yield "verdict", f"it was {old.verdict}, and is {new.verdict}", _is_worse(old, new)
    if old.element != new.element:
        return
    is_predicted = "h² ln h" in old.note  # some stored runs hold the order that this law predicts
    was, now = old.expected_order, new.expected_order or 0
    if was and not math.isclose(now, was) and not is_predicted:
        yield "theory", f"the expected order was {was:g}, and is {now:g}", now < was
    shared = [(a, b) for a in old.levels for b in new.levels if _is_same_level(old, a, b)]
    if len(shared) == len(old.levels) == len(new.levels):  # else the orders are of other levels
        was, now = old.observed_order or math.nan, new.observed_order or math.nan
        if abs(now - was) > ORDER_DROP and _has_plain_order(old):
            yield "order", f"the order was {was:.2f}, and is {now:.2f}", now < was
        if old.tolerance and (new.tolerance or 0) > ERROR_GROWTH * old.tolerance:
            loosened = f"the tolerance was {old.tolerance:.1e}, and is {new.tolerance:.1e}"
            yield "tolerance", loosened, True
    yield from _of_errors(shared, max(old.round_off, new.round_off, NOISE), old.refines)


def _is_same_level(study: Study, a: Level, b: Level) -> bool:
    pairs = [(a.h, b.h), (a.dt, b.dt)] if study.refines == "time" else [(a.h, b.h)]
    return all(math.isclose(was or 0, now or 0, rel_tol=1e-6) for was, now in pairs)


def _has_plain_order(study: Study) -> bool:
    """Beside a change of sign or round-off, an order is one reading of several. The errors tell."""
    has_sunk = bool(study.levels) and (study.levels[-1].error or 0) <= study.round_off
    return not has_sunk and "changes sign" not in study.reason


def _of_errors(
    shared: Iterable[tuple[Level, Level]], round_off: float, refines: str
) -> Iterator[tuple[str, str, bool]]:
    """The finest level whose error has grown, or else the finest whose error has fallen."""
    grown = fallen = ""
    for old, new in shared:
        if old.error is None or new.error is None:
            continue
        if max(old.error, new.error) > ERROR_GROWTH * min(old.error, new.error) + round_off:
            level = f"dt = {new.dt or 0:.3g} s" if refines == "time" else f"h = {new.h or 0:.3g} m"
            text = f"the error at {level} was {old.error:.1e}, and is {new.error:.1e}"
            if new.error > old.error:
                grown = text
            else:
                fallen = text
    if grown or fallen:
        yield "error", grown or fallen, bool(grown)
