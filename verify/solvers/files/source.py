"""Result files that another code has written, one for each level."""

from collections.abc import Iterator, Sequence
from pathlib import Path

import numpy as np

from verify.errors import InputError, unknown
from verify.plugin.model import Model
from verify.plugin.variants import offered
from verify.report.text import counted
from verify.solvers.files.answers import answer_of, remarks_on
from verify.solvers.files.coverage import uncovered
from verify.solvers.files.levels import File, levels_of
from verify.solvers.files.matching import framed, match
from verify.solvers.files.objections import objections, strays
from verify.solvers.files.reading import read, time_compared
from verify.solvers.files.request import Request
from verify.solvers.files.spacing import is_irregular
from verify.solvers.references import can_judge, reference_for, remark_on
from verify.study.claimed import of_claim
from verify.study.points import Errors
from verify.study.reference import exact_at, model_name
from verify.study.source import Answer, Ladder, Objection, Source
from verify.study.theory import Target, Targets
from verify.units import to_declared

_ELEMENTS = {"nodes": "nodal values", "cells": "cell values", "points": "point values"}
_NORMS = {
    "nodes": "at the nodes, weighted by the volume round each. Where the cells have the degree "
    "that the order needs, it is integrated over them instead, unless the nodal values are exact",
    "cells": "at the centroids of the cells, weighted by their volumes",
    "points": "over the table's points, of which those on the boundary count half",
    "history": "over every probe at every time",
}
MOST_PROBES = 32  # a table of more points is a field, however little of the body it covers


class InFiles(Source):
    """Finds the model that the files hold, their order as levels, and the time to compare."""

    def __init__(self, models: Sequence[Model], request: Request) -> None:
        self.request, self._has_others = request, len(models) > 1
        models = offered(models, request.model, request.variant)
        models = [model for model in models if can_judge(model)] or models
        if not can_judge(models[0]):
            exact_at(models[0], None)  # refuses the model, and says why
        if not models[0].problem.is_transient and request.dt:
            raise InputError("--dt has no meaning here: the case is steady")
        self._place(models, as_history=False)
        if self._is_of_probes():
            self._place(models, as_history=True)
        self.reference = reference_for(self.model, self.time)
        self._strays, self._stated = list(strays(self.files)), self._stated_values()

    def _place(self, models: Sequence[Model], *, as_history: bool) -> None:
        request, problem = self.request, models[0].problem
        readings = [read(path, problem, request, as_history=as_history) for path in request.files]
        if len({reading.moments is None for reading in readings}) > 1:
            raise InputError(
                "some of the files are histories and some are fields: grade them apart"
            )
        self.time = None
        if problem.duration and readings[0].moments is None:
            self.time = time_compared(readings, request.time, problem.duration)
        best = match(max(readings, key=lambda r: len(r.snapshot.values)), models, self.time)
        frames = [framed(reading, best, self.time) for reading in readings]
        self.files, self.refines = levels_of(readings, frames, request, problem)
        self.model = best.model

    def _is_of_probes(self) -> bool:
        """A few points at many times, which leave most of the body out."""
        finest = self.files[-1]
        snapshot = finest.reading.snapshot
        if self.time is None or self.request.time or snapshot.mesh or len(snapshot.times) < 2:
            return False
        count = len(snapshot.values)
        if count > MOST_PROBES:
            return False
        return count <= 3 or uncovered(finest.reading, finest.frame)[0] > 0

    def _stated_values(self) -> dict[Path, dict[str, float]]:
        """What --quantity gives for each file: a quantity of the case, or a boundary's heat rate."""
        stated: dict[Path, dict[str, float]] = {path: {} for path in self.request.files}
        if not self.request.quantities:
            return stated
        units = dict.fromkeys(self.reference.heat_rates, self.model.problem.geometry.heat_unit)
        units |= {q.name: q.unit for q in self.model.quantities if q.name in self.reference.values}
        for name, texts in self.request.quantities.items():
            if name not in units:
                raise unknown("quantity or boundary that can be graded here", name, units)
            for path, text in zip(self.request.files, texts, strict=True):
                stated[path][name] = to_declared(text, units[name], name=name)
        return stated

    def ladders(self) -> Iterator[Ladder]:
        if not self._strays:  # outside the body there is nothing to compare with
            yield Ladder(
                answers=map(self._answer, self.files),
                targets=self._targets(),
                element=_ELEMENTS[self.files[-1].reading.snapshot.location],
                refines=self.refines,
                is_main=True,
            )

    def _answer(self, file: File) -> Answer:
        order = self.request.order if self.refines == "space" else None
        stated = self._stated[file.reading.snapshot.path]
        return answer_of(file, self.model, self.reference, order, stated)

    def objections(self, finest: Errors | None) -> Iterator[Objection]:
        yield from self._strays
        if finest:
            yield from objections(self.files, finest, self.model.problem, self.time)

    def remarks(self) -> Iterator[str]:
        if self.reference.accuracy:
            yield remark_on(self.reference)
        level = self.files[-1].level
        if (times := level.times) is not None:
            probes = counted(np.unique(level.points, axis=1).shape[1], "probe")
            when = f"{counted(len(np.unique(times)), 'time')} up to {times.max():g} s"
            yield f"This is a history of {probes} at {when}. It tells nothing of other places."
        if not self._strays:
            yield from remarks_on(self.files, self.reference)

    @property
    def notes(self) -> list[str]:
        """What was chosen or left out."""
        return list(dict.fromkeys(self._notes()))

    def _notes(self) -> Iterator[str]:
        request, time, duration = self.request, self.time, self.model.problem.duration
        if self._has_others and not (request.model and request.variant):
            name = model_name(self.model)
            yield f"Graded against the {name}: --model or --variant chooses another."
        for file in self.files:
            snapshot = file.reading.snapshot
            if snapshot.columns:
                yield f"Columns: {snapshot.columns}."
            if not file.frame.is_plain:
                yield f"The coordinates are read as {file.frame}."
            if time is not None and snapshot.time is None:
                yield f"A file that states no time is taken to be at t = {time:.7g} s."
            yield from (f"{file.name}: {note}." for note in snapshot.notes)
        if time is not None and request.time is None and time != duration:
            yield f"Files end at t = {time:.7g} s, and the case at {duration:.7g} s."

    def _targets(self) -> Targets:
        """Without a tolerance there is still a limit, so that a huge error cannot pass."""
        order, tolerance = self.request.order, self.request.tolerance
        span, unit = self.reference.scales.temperature_range, self.model.problem.scale
        finest = self.files[-1].reading
        where = "history" if finest.moments is not None else finest.snapshot.location
        note = (
            f"L2 is the root mean square of the error {_NORMS[where]}. Errors are shares of the "
            f"temperature range, {span:.4g} {unit}; the column of values gives them in {unit}."
        )
        usual = 0.05 if (order or 0) < 1.5 else 0.01
        limit = tolerance / span if tolerance else usual
        mean = Target(order, limit, " ".join([note, *self.notes]), is_stated=bool(tolerance))
        in_space = self.refines == "space"
        irregular = in_space and is_irregular([file.reading for file in self.files])
        return of_claim(mean, self.model, on_own_meshes=in_space, is_irregular=irregular)
