"""A problem's data, piece by piece, so that any piece can be compared or changed."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from verify.problem.data import Data, Function, arguments, evaluate
from verify.problem.problem import Problem

# Each kind of term: its name in a sentence, and its unit. A temperature has the problem's.
KINDS = {
    "k": ("the conductivity", "W/(m K)"),
    "density": ("the density", "kg/m³"),
    "specific_heat": ("the specific heat", "J/(kg K)"),
    "generation": ("the heat source", "W/m³"),
    "T_initial": ("the initial temperature", ""),
    "T": ("the held temperature", ""),
    "T_ambient": ("the ambient temperature", ""),
    "h": ("h", "W/(m² K)"),
    "emissivity": ("the emissivity", ""),
    "inflow": ("the heat flux", "W/m²"),
    "absorbed": ("the absorbed flux", "W/m²"),
    "flux": ("the flux", "W/m²"),
    "resistance": ("the contact resistance", "m² K/W"),
}
TEMPERATURES = ("T", "T_ambient", "T_initial")


@dataclass(frozen=True)
class Term:
    """One kind of data, in one region, or on one boundary or interface."""

    kind: str
    preposition: str
    place: str


def terms_of(problem: Problem) -> dict[Term, Any]:
    """Those that are in play: a term that is zero cannot be scaled, flipped or left out."""
    terms = _all_terms(problem)
    return {t: data for t, data in terms if t.kind in (*TEMPERATURES, "k") or data != 0}


def _all_terms(problem: Problem) -> Iterator[tuple[Term, Any]]:
    for region in problem.geometry.regions:
        material = problem.material(region)
        yield Term("k", "in", region), material.k if material.is_isotropic else material.k_rows
        yield Term("generation", "in", region), material.generation
        if problem.is_transient:
            yield Term("density", "in", region), material.density
            yield Term("specific_heat", "in", region), material.specific_heat
            yield Term("T_initial", "in", region), problem.initial(region)
    for condition in problem.conditions:
        for kind, data in condition.data.items():
            if kind in KINDS:
                yield Term(kind, "on", condition.boundary), data
    for contact in problem.contacts:
        yield Term("resistance", "at", contact.name), contact.resistance
    for heater in problem.heaters:
        yield Term("flux", "at", heater.name), heater.flux


def groups(problem: Problem, *kinds: str) -> Iterator[tuple[str, list[Term]]]:
    """Each kind everywhere at once, then in each place alone, with their names."""
    for kind in kinds:
        terms = [term for term in terms_of(problem) if term.kind == kind]
        name = KINDS[kind][0]
        if not terms:
            continue
        if terms[0].preposition == "in" and len(terms) == len(problem.geometry.regions):
            yield name, terms
        else:
            yield f"{name} {terms[0].preposition} {listed(repr(t.place) for t in terms)}", terms
        if len(terms) > 1:
            for term in terms:
                yield f"{name} {term.preposition} '{term.place}' alone", [term]


def listed(names: Iterable[str], last: str = "and") -> str:
    *others, final = names
    return f"{', '.join(others)} {last} {final}" if others else final


def altered(problem: Problem, terms: Iterable[Term], change: Callable[[Any], Any]) -> Problem:
    """With `change` applied to the data of these terms. A tensor is changed entry by entry."""
    data = terms_of(problem)

    def changed(old: Any) -> Any:
        return [changed(entry) for entry in old] if isinstance(old, list) else change(old)

    return with_terms(problem, {term: changed(data[term]) for term in terms})


def with_terms(problem: Problem, new: dict[Term, Any]) -> Problem:
    def updated(record: Any, preposition: str, place: str) -> Any:
        here = {t.kind: new[t] for t in new if (t.preposition, t.place) == (preposition, place)}
        here.pop("T_initial", None)
        return replace(record, **here)

    regions, initial = problem.geometry.regions, None
    if problem.is_transient:
        initial = {r: new.get(Term("T_initial", "in", r), problem.initial(r)) for r in regions}
    return replace(
        problem,
        materials={region: updated(problem.material(region), "in", region) for region in regions},
        conditions=[updated(each, "on", each.boundary) for each in problem.conditions],
        interfaces=[updated(each, "at", each.name) for each in problem.interfaces],
        T_initial=initial,
    )


def combined(operation: Callable[..., Any], *data: Data) -> Data:
    """An operation on the values of some data, be they numbers or functions."""
    if not any(map(callable, data)):
        return float(operation(*data))
    names = dict.fromkeys(name for each in data for name in arguments(each))
    return Function(names, lambda place: operation(*(evaluate(each, place) for each in data)))


def scaled(problem: Problem, terms: Iterable[Term], factor: Data) -> Problem:
    return altered(problem, terms, lambda data: combined(lambda a, b: a * b, data, factor))


def given(name: str, value: Data, data: Data) -> Data:
    """The data, with one of its arguments replaced."""
    if name not in arguments(data):
        return data
    names = dict.fromkeys([*(n for n in arguments(data) if n != name), *arguments(value)])
    return Function(names, lambda place: evaluate(data, {**place, name: evaluate(value, place)}))


def differences(one: Problem, other: Problem) -> frozenset[Term]:
    """The terms, and the parts of the shape, in which two problems differ."""
    first, second = _sampled(one, one), _sampled(other, one)
    return frozenset(
        term
        for term in {*first, *second}
        if not np.array_equal(first.get(term, 0), second.get(term, 0), equal_nan=True)
    )


def _sampled(problem: Problem, standard: Problem) -> dict[Term, Any]:
    """Functions can only be compared by their values, here at a few odd points of `standard`."""
    body, shares = problem.geometry, np.array([0.137, 0.419, 0.853])
    low, high = np.hsplit(standard.geometry.bounds, 2)
    points = low + (high - low) * np.array([np.roll(shares, i) for i in range(len(low))])
    T = max(standard.stated_temperatures, default=300) + shares
    place = body.place(points, t=0.37 * (standard.duration or 0), T=T, n=1 + 0 * points)

    def values(data: Any) -> Any:
        if isinstance(data, list):
            return [values(entry) for entry in data]
        return evaluate(data, place) + 0 * shares

    with np.errstate(all="ignore"):
        sampled = {term: values(data) for term, data in terms_of(problem).items()}
        sampled[Term("weight", "of", "body")] = body.weight(points)
        if body.section:
            sampled[Term("weight", "of", "side")] = body.side_weight(points)
    breaks = getattr(getattr(body, "radial", body), "axes", {}).values()
    sampled[Term("extent", "of", "body")] = np.concatenate([body.bounds.ravel(), *breaks])
    return sampled


def typical_conductivity(problem: Problem, region: str) -> float:
    body, T = problem.geometry, max(problem.stated_temperatures, default=300)
    place = body.place(body.bounds.mean(axis=1, keepdims=True), T=T)
    return float(np.max(problem.material(region).conductivity(place, (1,))))
