"""What a run prints as it goes: a bar on a terminal, and plain lines anywhere."""

import os
import sys
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

import click

from verify.result import PASSING, CaseResult, RunResult, not_shown, worst

_COLOURS = {"pass": "green", "exact": "green", "skipped": "dim", "inconclusive": "yellow"}


def line(result: CaseResult, name: str = "") -> str:
    said = result.reason
    if result.verdict in PASSING:
        said = "; ".join(filter(None, [f"{result.seconds:.1f} s", not_shown(result)]))
    lines = [f"{result.verdict:12} {name or result.id}: {said}"]
    lines += [f"{'':13}{sentence}" for sentence in [*result.diagnoses, *result.notes]]
    return _harmless("\n".join(lines))


def say_more(id: str, sentences: Sequence[str]) -> None:
    """What was found out about a case after its verdict was printed."""
    if sentences:
        say("\n".join([f"{'':13}{id}:", *(f"{'':13}{sentence}" for sentence in sentences)]))


def say(text: str) -> None:
    click.echo(_harmless(text))


@contextmanager
def progress(total: int) -> Iterator[Callable[..., None]]:
    """Gives the function to call with each finished case, and a name for it if not its id."""
    if not sys.stdout.isatty() or os.environ.get("CI"):
        yield lambda *finished: click.echo(line(*finished))
        return
    from rich.progress import BarColumn, MofNCompleteColumn, Progress, TimeRemainingColumn
    from rich.text import Text

    # No thread refreshes the bar, as workers are forked while it shows.
    columns = ("verifying", BarColumn(), MofNCompleteColumn(), TimeRemainingColumn())
    with Progress(
        *columns, auto_refresh=False, transient=True, redirect_stdout=False, redirect_stderr=False
    ) as bar:
        task = bar.add_task("", total=total)

        def done(result: CaseResult, name: str = "") -> None:
            text = Text(line(result, name))
            text.stylize(_COLOURS.get(result.verdict, "red"), 0, len(result.verdict))
            bar.console.print(text)
            bar.update(task, advance=1, refresh=True)

        yield done


def conclude(run: RunResult, folder: Path, formats: Sequence[str]) -> int:
    """Print the changes, the totals and where to look, and return the exit status."""
    for i, change in enumerate(run.changes):
        say(f"{'regression' if i < run.regressions else 'change':12} {change}")
    if run.settings.get("baseline"):
        others = len(run.changes) - run.regressions
        found = f"regressions: {run.regressions}; other changes: {others}"
        say(f"Since the baseline: {found if run.changes else 'nothing has changed'}.")
    counts = Counter(case.verdict for case in run.cases)
    first = {"html": "index.html", "md": "index.md", "json": "results.json", "junit": "junit.xml"}
    report = folder / next(name for format, name in first.items() if format in formats)
    say(f"{', '.join(f'{n} {verdict}' for verdict, n in counts.most_common())}. See {report}")
    has_passed = run.verdict in PASSING and worst(counts) in PASSING
    return 0 if has_passed and not run.regressions else 1


def _harmless(text: str) -> str:
    """A plugin's words must not steer the terminal."""
    return "".join(c if c.isprintable() or c == "\n" else ascii(c)[1:-1] for c in text)
