"""The `hunt` command."""

import math
import shlex
from pathlib import Path
from typing import Any

import click

from verify.cli.options import (
    element_option,
    out_option,
    read_options,
    solver_option,
    worker_options,
)
from verify.errors import InputError


@click.command()
@solver_option
@click.option("--seed", default=0, show_default=True, metavar="N", help="Chooses the problems.")
@click.option(
    "--draws", type=click.IntRange(1, 10**6), default=100, metavar="N", help="[default: 100]"
)
@click.option(
    "--budget",
    type=float,
    default=math.inf,
    metavar="SECONDS",
    help="Stop drawing after so long. Shrinking may take as long again.",
)
@element_option
@out_option
@worker_options
def hunt(
    seed: int, draws: int, budget: float, out: Path, jobs: int, timeout: float, **solver: Any
) -> int:
    """Verify a solver on random problems, and shrink the first that it fails to a small case."""
    if not budget > 0:
        raise InputError(f"--budget takes a positive number of seconds, not {budget:g}")
    options = read_options(**solver, timeout=timeout)

    from verify.hunt.search import FAILING, Hunt
    from verify.hunt.writing import saved
    from verify.result import PASSING
    from verify.run.batch import require_ready, workers_for

    search = Hunt(options, workers_for(jobs, timeout), budget)
    require_ready(search.workers, options)
    for number, outcome in enumerate(search.draws(seed, draws)):
        click.echo(f"{outcome.verdict:12} draw {number}: {outcome.draft.needs}", err=True)
        if outcome.verdict not in (*PASSING, *FAILING):
            click.echo(f"{'':13}{outcome.reason}", err=True)
        if outcome.verdict in FAILING:
            click.echo(f"{'':13}{outcome.reason}\nShrinking it...", err=True)
            small, is_smallest = search.shrunk(outcome)
            id = f"hunt-{seed}-{number}".replace("--", "-minus-")
            file = saved(small.draft, out, id)
            verb = "needs" if is_smallest else "has, as far as there was time to shrink it,"
            click.echo(
                f"Draw {number} of seed {seed} fails. The failure {verb} {small.draft.needs}."
            )
            click.echo(f"{small.verdict:12} {small.reason}")
            again = shlex.join(["heat-verify", "run", id, "--cases", str(file), *_words(solver)])
            click.echo(f"Wrote {file}. For its report and a diagnosis:\n{again}")
            return 1
    counts = ", ".join(f"{count} {verdict}" for verdict, count in search.verdicts.most_common())
    ended = "" if search.verdicts.total() == draws else ", when the budget ran out"
    if not any(search.verdicts[verdict] for verdict in PASSING):
        click.echo(f"Nothing was verified in {search.verdicts.total()} draws{ended}: {counts}.")
        return 1
    click.echo(f"No failure in {search.verdicts.total()} draws of seed {seed}{ended}: {counts}.")
    return 0


def _words(solver: dict[str, Any]) -> list[str]:
    """The options that chose the solver, as they were typed."""
    words = [word for element in solver["elements"] for word in ("--element", element)]
    for name in ("solver", "solver_command", "order", "time_order"):
        if (value := solver[name]) is not None:
            text = value if isinstance(value, str) else f"{value:g}"
            words += [f"--{name.replace('_', '-')}", text]
    return words
