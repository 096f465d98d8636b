"""A solution that shows what a quantity does with its answers."""

from typing import Any

import numpy as np

from verify.solution import Solution


class Labelled(float):
    """An answer that knows its unit, for as long as nothing but its sign is changed."""

    unit: str

    def __neg__(self) -> "Labelled":
        return _labelled(-float(self), self.unit)

    def __abs__(self) -> "Labelled":
        return _labelled(abs(float(self)), self.unit)


def _labelled(value: float, unit: str) -> Labelled:
    labelled = Labelled(value)
    labelled.unit = unit
    return labelled


class Watched:
    """Notes each question, and gives an answer that is slightly out, by another share each time."""

    def __init__(self, solution: Solution, asked: list[str]) -> None:
        self._solution, self._asked = solution, asked

    def __getattr__(self, name: str) -> Any:
        member = getattr(self._solution, name)
        if callable(member):
            return lambda *given, **named: self._answer(name, member(*given, **named))
        return self._answer(name, member)

    def _answer(self, question: str, answer: Any) -> Any:
        self._asked.append(question)
        if isinstance(answer, Solution):
            return Watched(answer, self._asked)
        if question == "peak":
            return self._answer("position", answer[0]), self._answer("temperature", answer[1])
        if not isinstance(answer, float | np.ndarray):
            return answer
        shift = 1e-6 * np.sqrt(len(self._asked))
        moved, unit = answer * (1 + shift) + shift, self._units.get(question)
        return _labelled(moved, unit) if unit and not np.ndim(moved) else moved

    @property
    def _units(self) -> dict[str, str]:
        heat = self._solution.problem.geometry.heat_unit
        return {
            "temperature": self._solution.problem.scale,
            "gradient": "K/m",
            "heat_rate": heat,
            "energy_gained": heat.replace("W", "J"),
            "time": "s",
            "position": "m",
        }
