"""A file as an answer."""

from verify.plugin.model import Model
from verify.solvers.files.levels import File
from verify.study.reference import Reference
from verify.study.source import Answer


def answer_of(file: File, model: Model, reference: Reference, order: float | None) -> Answer:
    level = file.level
    return Answer(h=file.h, dt=level.dt, dofs=len(level.temperature), file=file.name, points=level)
