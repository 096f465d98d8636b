"""The evidence that rests on no comparison: energy balances, and the exact solution's residuals."""

from collections.abc import Sequence

from verify.report import page as p
from verify.report.pages.parts import check_badge, joined, left, model_name, right, table
from verify.report.text import counted, number, scientific
from verify.result import EnergyBalance, ExactCheck


def balances(accounts: Sequence[EnergyBalance]) -> list[p.Block]:
    if not accounts:
        return []
    text = (
        "Heat generated = heat stored + heat out, shown for each model's finest solve. "
        "The imbalance is the worst of all its solves, as a share of the heat that moves."
    )
    columns = [
        *left("Model", "Unit"),
        *right("Generated", "Stored"),
        *left("Out through"),
        *right("Solves", "Imbalance"),
        *left("Balance"),
    ]
    return [p.Paragraph(text), table(columns, map(_account, accounts))]


def _account(b: EnergyBalance) -> list[p.Inline]:
    return [
        model_name(b.model, b.variant),
        b.unit,
        number(b.generated, 6),
        number(b.stored, 6),
        joined((f"{name}:\xa0{number(out, 6)}" for name, out in b.outflows.items()), "; "),
        str(b.solves),
        scientific(b.worst_imbalance),
        check_badge(b.closes, "closes", "does not close"),
    ]


def residuals(checks: Sequence[ExactCheck]) -> list[p.Block]:
    if not checks:
        return []
    text = (
        "The exact solution is put back into its own equation and conditions, without the "
        "finite-element model. If the two sides disagree, this tells which is at fault."
    )
    columns = [*left("Model", "Residual in"), *right("Residual", "Tolerance"), *left("Check")]
    rows: list[list[p.Inline]] = [
        [
            model_name(check.model, check.variant),
            check.what,
            scientific(check.residual),
            scientific(check.tolerance),
            check_badge(check.holds),
        ]
        for check in sorted(checks, key=lambda check: check.holds)
    ]
    held = sum(check.holds for check in checks)
    tally = f" {held} of {counted(len(checks), 'residual')} within tolerance"
    summary: p.Inline = [check_badge(held == len(checks)), tally]
    return [p.Paragraph(text), p.Fold(summary, [table(columns, rows)], open=held < len(checks))]
