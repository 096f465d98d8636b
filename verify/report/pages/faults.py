"""The page of planted faults: which cases catch each."""

from collections.abc import Sequence

from verify.report import page as p
from verify.result.faults import Matrix, Trial

CASES_A_TABLE = 24


def faults_page(matrix: Matrix) -> p.Page:
    is_complete = not (matrix.escaped or matrix.alarms)
    blocks: list[p.Block] = [
        p.Callout([p.Paragraph(matrix.summary)], "good" if is_complete else "bad"),
        *(p.Paragraph(f"Escaped: {fault}.") for fault in matrix.escaped),
        *(p.Paragraph(f"Alarm from {id}: {alarm}.") for id, alarm in matrix.alarms.items()),
        p.Paragraph("● the case fails with the fault; ○ it has the term, but does not fail."),
        p.Heading("A smallest set of cases that catches them"),
        _table(matrix, [trial for trial in matrix.trials if trial.id in matrix.smallest_set]),
        p.Heading("Every case"),
    ]
    for start in range(0, len(matrix.trials), CASES_A_TABLE):
        blocks.append(_table(matrix, matrix.trials[start : start + CASES_A_TABLE]))
    return p.Page("faults", "Planted faults", blocks)


def _table(matrix: Matrix, trials: Sequence[Trial]) -> p.Table:
    columns = [p.Column("Fault"), p.Column("Cases", "right")]
    columns += [p.Column(trial.id, "center") for trial in trials]
    rows: list[list[p.Inline]] = [
        [fault, str(len(matrix.caught_by(fault))), *(_mark(fault, trial) for trial in trials)]
        for fault in matrix.faults
    ]
    return p.Table(columns, rows, look="matrix")


def _mark(fault: str, trial: Trial) -> str:
    if fault in trial.caught:
        return "●"
    return "○" if fault in trial.tried else ""
