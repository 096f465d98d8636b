"""Which cases catch which planted faults, as plain data."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any


@dataclass
class Trial:
    """`alarm` is what the clean solver's run found, if it did not pass."""

    id: str
    alarm: str = ""
    tried: list[str] = field(default_factory=list)
    caught: list[str] = field(default_factory=list)
    seconds: float = 0.0


@dataclass(frozen=True)
class Matrix:
    faults: Sequence[str]
    trials: Sequence[Trial]
    smallest_set: Sequence[str] = ()  # of cases that catches them all

    def caught_by(self, fault: str) -> list[str]:
        """A case that fails on the clean solver proves nothing by failing on a faulty one."""
        return [trial.id for trial in self.trials if fault in trial.caught and not trial.alarm]

    @property
    def escaped(self) -> list[str]:
        return [fault for fault in self.faults if not self.caught_by(fault)]

    @property
    def alarms(self) -> dict[str, str]:
        return {trial.id: trial.alarm for trial in self.trials if trial.alarm}

    @property
    def summary(self) -> str:
        caught = f"{len(self.faults) - len(self.escaped)} of {len(self.faults)} faults are caught"
        alarms = f"alarms from {', '.join(self.alarms)}" if self.alarms else "no alarm"
        return f"{caught} by {len(self.trials)} cases, with {alarms} on the clean solver."

    def as_json(self) -> dict[str, Any]:
        return {
            "faults": [
                {
                    "name": fault,
                    "caught_by": self.caught_by(fault),
                    "tried_on": [t.id for t in self.trials if fault in t.tried],
                }
                for fault in self.faults
            ],
            "alarms": self.alarms,
            "smallest_set": list(self.smallest_set),
        }
