"""Which cases catch which faults, and the fewest cases that catch them all."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import scipy

from verify.faults.trial import Trial
from verify.report import page as p

CASES_A_TABLE = 24


@dataclass(frozen=True)
class Matrix:
    faults: Sequence[str]
    trials: Sequence[Trial]

    def caught_by(self, fault: str) -> list[str]:
        """A case that fails on the clean solver proves nothing by failing on a faulty one."""
        return [trial.id for trial in self.trials if fault in trial.caught and not trial.alarm]

    @property
    def escaped(self) -> list[str]:
        return [fault for fault in self.faults if not self.caught_by(fault)]

    @property
    def alarms(self) -> dict[str, str]:
        return {trial.id: trial.alarm for trial in self.trials if trial.alarm}

    def smallest_set(self) -> list[str]:
        """A minimum set cover, by integer programming. Among equals it takes the quickest."""
        rows = [self.caught_by(fault) for fault in self.faults if self.caught_by(fault)]
        if not rows:
            return []
        catches = [[trial.id in row for trial in self.trials] for row in rows]
        seconds = np.array([trial.seconds for trial in self.trials])
        found = scipy.optimize.milp(
            1 + seconds / (1 + seconds.sum()),
            constraints=scipy.optimize.LinearConstraint(np.array(catches, dtype=float), lb=1),
            integrality=np.ones(len(seconds)),
            bounds=scipy.optimize.Bounds(0, 1),
        )
        return [
            trial.id for trial, chosen in zip(self.trials, found.x, strict=True) if chosen > 0.5
        ]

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
            "smallest_set": self.smallest_set(),
        }

    def page(self) -> p.Page:
        is_complete = not (self.escaped or self.alarms)
        blocks: list[p.Block] = [
            p.Callout([p.Paragraph(self.summary)], "good" if is_complete else "bad"),
            *(p.Paragraph(f"Escaped: {fault}.") for fault in self.escaped),
            *(p.Paragraph(f"Alarm from {id}: {alarm}.") for id, alarm in self.alarms.items()),
            p.Paragraph("● the case fails with the fault; ○ it has the term, but does not fail."),
            p.Heading("A smallest set of cases that catches them"),
            self._table([t for t in self.trials if t.id in {*self.smallest_set()}]),
            p.Heading("Every case"),
        ]
        starts = range(0, len(self.trials), CASES_A_TABLE)
        blocks += [self._table(self.trials[i : i + CASES_A_TABLE]) for i in starts]
        return p.Page("faults", "Planted faults", blocks)

    def _table(self, trials: Sequence[Trial]) -> p.Table:
        columns = [
            p.Column("Fault"),
            p.Column("Cases", "right"),
            *(p.Column(t.id, "center") for t in trials),
        ]
        rows: list[list[p.Inline]] = [
            [
                fault,
                str(len(self.caught_by(fault))),
                *("●" if fault in t.caught else "○" * (fault in t.tried) for t in trials),
            ]
            for fault in self.faults
        ]
        return p.Table(columns, rows, look="matrix")
