"""Result files that another code has written, one for each level."""

from collections.abc import Iterator, Sequence

from verify.errors import InputError
from verify.plugin.model import Model
from verify.plugin.variants import offered
from verify.solvers.files.answers import answer_of
from verify.solvers.files.levels import levels_of
from verify.solvers.files.matching import match
from verify.solvers.files.objections import objections, strays
from verify.solvers.files.reading import read, time_compared
from verify.solvers.files.request import Request
from verify.study.points import Errors
from verify.study.reference import exact_at, exact_reference, model_name
from verify.study.source import Ladder, Objection, Source
from verify.study.theory import Target, Targets

_ELEMENTS = {"nodes": "nodal values", "cells": "cell values", "points": "point values"}
_NORMS = {
    "nodes": "at the nodes, weighted by the volume round each. Nodal values may be exact, or "
    "converge faster than the field between them, which is not measured",
    "cells": "at the centroids of the cells, weighted by their volumes",
    "points": "over the table's points, of which those on the boundary count half",
}


class InFiles(Source):
    """Finds the model that the files hold, their order as levels, and the time to compare."""

    def __init__(self, models: Sequence[Model], request: Request) -> None:
        self.request, self._has_others = request, len(models) > 1
        models = offered(models, request.model, request.variant)
        exact_at(next((model for model in models if model.exact), models[0]), None)
        problem = models[0].problem
        if not problem.is_transient and request.dt:
            raise InputError("--dt has no meaning here: the case is steady")
        readings = [read(path, problem, request) for path in request.files]
        self.time = problem.duration and time_compared(readings, request.time, problem.duration)
        fullest = max(readings, key=lambda reading: len(reading.snapshot.values))
        best = match(fullest, models, self.time)
        frames = [
            best.frame
            if reading.snapshot.coordinates == fullest.snapshot.coordinates
            else match(reading, [best.model], self.time).frame
            for reading in readings
        ]
        self.files, self.refines = levels_of(readings, frames, request, problem)
        self.model, self.reference = best.model, exact_reference(best.model, self.time)
        self._strays = list(strays(self.files))

    def ladders(self) -> Iterator[Ladder]:
        if not self._strays:  # outside the body there is nothing to compare with
            yield Ladder(
                answers=(
                    answer_of(f, self.model, self.reference, self.request.order) for f in self.files
                ),
                targets=self._targets(),
                element=_ELEMENTS[self.files[-1].reading.snapshot.location],
                refines=self.refines,
                is_main=True,
            )

    def objections(self, finest: Errors | None) -> Iterator[Objection]:
        yield from self._strays
        if finest:
            yield from objections(self.files, finest, self.model.problem, self.time)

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
            if not file.frame.is_plain:
                yield f"The coordinates are read as {file.frame}."
            if time is not None and snapshot.time is None:
                yield f"A file that states no time is taken to be at t = {time:.7g} s."
            yield from (f"{file.name}: {note}." for note in snapshot.notes)
        if time is not None and request.time is None and time != duration:
            yield f"Files end at t = {time:.7g} s, and the case at {duration:.7g} s."

    def _targets(self) -> Targets:
        """Without a tolerance there is still a limit, so that a huge error cannot pass."""
        order, unit = self.request.order, self.model.problem.scale
        span = self.reference.scales.temperature_range
        stated = self.request.tolerance and self.request.tolerance / span
        note = (
            f"L2 is the root mean square of the error "
            f"{_NORMS[self.files[-1].reading.snapshot.location]}. Errors are shares of the "
            f"temperature range, {span:.4g} {unit}; the column of values gives them in {unit}."
        )
        mean = Target(
            order, stated or (0.05 if (order or 0) < 1.5 else 0.01), " ".join([note, *self.notes])
        )
        # Beside a jump in the boundary's temperature, the error is the same on every mesh.
        if order is None or (self.model.singularity and self.model.singularity.H1 == 0):
            return {"L2": mean, "max": Target(None, stated or 0.1)}
        slower = max(order - 1, order / 2)
        note = (
            f"The largest error need only fall at order {slower:g}: at a corner or on an irregular "
            "mesh, that of a correct solver falls more slowly and less evenly than the mean."
        )
        return {"L2": mean, "max": Target(slower, stated or 0.1, note, is_stated=bool(stated))}
