"""The options that commands share, and how their text is read."""

import math
import re
import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import AbstractContextManager, contextmanager, redirect_stdout
from functools import partial
from pathlib import Path
from typing import Any

import click

from verify.errors import InputError, SolverError, unknown
from verify.mesh.grid import ELEMENTS
from verify.plugin.catalogue import Entry, discover, find
from verify.plugin.definition import Case
from verify.plugin.loading import cause
from verify.result import RunResult
from verify.run.screening import screen
from verify.solvers.program import command_words
from verify.study.options import FORMATS, MAX_STEPS, MAX_UNKNOWNS, MODELS, Options
from verify.workers.pool import cores

IMPORT_TIMEOUT = 60.0


def parse_changes(texts: Sequence[str], option: str = "--set") -> dict[str, str]:
    changes: dict[str, str] = {}
    for text in texts:
        name, _, value = (part.strip() for part in text.partition("="))
        if not name or not value:
            raise InputError(f"{option} takes NAME=VALUE, not '{text}'")
        if changes.setdefault(name, value) != value:
            raise InputError(f"{option} gives {name} twice, as '{changes[name]}' and as '{value}'")
    return changes


def parse_counts(text: str | None, option: str) -> tuple[int, ...]:
    """Whole numbers, in rising order."""
    if text is None:
        return ()
    words = [word.strip() for word in text.split(",")]
    if not all(re.fullmatch(r"[1-9][0-9]{0,17}", word) for word in words):
        raise InputError(f"{option} takes positive whole numbers, such as 8,16,32, not '{text}'")
    if len(set(words)) < len(words):
        raise InputError(f"{option} {text} repeats a level")
    return tuple(sorted(map(int, words)))


def parse_names(texts: Sequence[str], what: str, known: Sequence[str]) -> tuple[str, ...]:
    """Names from a fixed list, in any letter case, repeated or separated by commas."""
    by_lower_case = {name.lower(): name for name in known}
    words = [word.strip() for text in texts for word in text.split(",")]
    for word in words:
        if word.lower() not in by_lower_case:
            raise unknown(what, word, known)
    return tuple(dict.fromkeys(by_lower_case[word.lower()] for word in words))


def _positive_seconds(context: click.Context, option: click.Parameter, value: float) -> float:
    if not 0 < value < math.inf:
        raise InputError(f"--timeout takes a positive number of seconds, not {value:g}")
    return value


def together(*options: Callable[[Any], Any]) -> Callable[[Any], Any]:
    def decorate(command: Any) -> Any:
        for option in reversed(options):
            command = option(command)
        return command

    return decorate


cases_option = click.option(
    "--cases",
    "paths",
    multiple=True,
    type=Path,
    metavar="PATH",
    help="A further case file or folder.",
)
set_option = click.option(
    "--set",
    "changes",
    multiple=True,
    metavar="NAME=VALUE",
    help="Change a parameter, such as 'length=20 mm'. A bare number is in its declared unit.",
)
columns_option = click.option(
    "--columns",
    metavar="LIST",
    help="Name a table's columns: all in turn (x,-,T), or some of them (x=Distance,time=tau).",
)
json_option = click.option("--json", "as_json", is_flag=True, help="Print JSON and nothing else.")
out_option = click.option(
    "--out", type=Path, default="reports", show_default=True, metavar="DIR", help="Where to write."
)
format_option = click.option(
    "--format",
    "formats",
    multiple=True,
    metavar="LIST",
    help="Some of html,md,json,junit.  [default: all]",
)
solver_option = together(
    click.option(
        "--solver",
        metavar="NAME",
        help="Another code to verify: calculix, fenicsx, fipy, ngsolve, openfoam or module:object.",
    ),
    click.option(
        "--solver-command",
        metavar='"CMD"',
        help="A program to verify. It runs in a folder with problem.json and mesh.msh.",
    ),
    click.option("--order", type=float, metavar="P", help="That program's order in space."),
    click.option(
        "--time-order",
        type=float,
        metavar="Q",
        help="Its order in time.  [default: it solves steady problems only]",
    ),
)
baseline_option = click.option(
    "--baseline",
    type=Path,
    metavar="RESULTS.json",
    help="Show what has changed since that run, and exit 1 on a regression.",
)
scheduler_option = click.option(
    "--scheduler", metavar="ADDRESS", help="Solve on a Dask cluster, such as tcp://HOST:8786."
)
tag_option = click.option("--tag", "tags", multiple=True, help="Only the cases with this tag.")
max_unknowns_option = click.option(
    "--max-unknowns",
    type=click.IntRange(1),
    default=MAX_UNKNOWNS,
    show_default=True,
    metavar="N",
    help="Refuse a larger mesh.",
)
element_option = click.option(
    "--element", "elements", multiple=True, metavar="|".join(ELEMENTS), help="Only this element."
)
worker_options = together(
    click.option(
        "--jobs",
        "-j",
        type=click.IntRange(1),
        default=cores,
        metavar="N",
        help="Processes.  [default: one for each core]",
    ),
    click.option(
        "--timeout",
        type=float,
        default=600.0,
        show_default=True,
        callback=_positive_seconds,
        metavar="SECONDS",
        help="The most that one case or point may take.",
    ),
)
study_options = together(
    set_option,
    format_option,
    click.option(
        "--model", "models", multiple=True, metavar="|".join(MODELS), help="Only this model."
    ),
    element_option,
    click.option(
        "--cells", metavar="8,16,32", help="Cells along each side or layer, one level each."
    ),
    click.option(
        "--steps", metavar="8,16,32", help="Steps of the studies in time, one level each."
    ),
    max_unknowns_option,
    click.option(
        "--max-steps",
        type=click.IntRange(16),
        default=MAX_STEPS,
        show_default=True,
        metavar="N",
        help="Refuse more time steps.",
    ),
)


def model_options(default: str) -> Callable[[Any], Any]:
    """For a command that works on one model of a case."""
    return together(
        click.option(
            "--model", type=click.Choice(MODELS, case_sensitive=False), help=f"[default: {default}]"
        ),
        click.option(
            "--variant", metavar="LABEL", help="Of a case with several.  [default: the first]"
        ),
    )


def read_formats(texts: Sequence[str]) -> tuple[str, ...]:
    return parse_names(texts, "format", FORMATS) or FORMATS


def read_options(
    *,
    elements: Sequence[str],
    solver_command: str | None,
    changes: Sequence[str] = (),
    formats: Sequence[str] = (),
    models: Sequence[str] = (),
    cells: str | None = None,
    steps: str | None = None,
    **limits: Any,
) -> Options:
    """From the values of `study_options`."""
    options = Options(
        changes=parse_changes(changes),
        formats=read_formats(formats),
        models=parse_names(models, "model", MODELS),
        elements=parse_names(elements, "element", ELEMENTS),
        cells=parse_counts(cells, "--cells"),
        steps=parse_counts(steps, "--steps"),
        solver_command=() if solver_command is None else tuple(command_words(solver_command)),
        **limits,
    )
    _require_one_solver(options)
    if (most := max(options.steps, default=0)) > options.max_steps:
        raise InputError(
            f"{most:,} steps are above the limit of {options.max_steps:,}: --max-steps raises it"
        )
    return options


def _require_one_solver(options: Options) -> None:
    orders = {"--order": options.order, "--time-order": options.time_order}
    if options.solver_command and options.solver:
        raise InputError("give either --solver or --solver-command, not both")
    if options.solver_command and options.order is None:
        raise InputError("--solver-command needs --order P, the program's order in space")
    for name, order in orders.items():
        if order is not None and not options.solver_command:
            raise InputError(f"{name} goes with --solver-command; other solvers state their own")
        if order is not None and not 1 <= order < math.inf:
            raise InputError(f"{name} takes a number from 1 up, not {order:g}")


def read_baseline(path: Path | None, command: str) -> RunResult | None:
    if path is None:
        return None
    from verify.report import load_results

    earlier = load_results(path / "results.json" if path.is_dir() else path, or_previous=True)
    found = "sweep" if earlier.sweep else earlier.settings.get("command", "run")
    if found != command:
        raise InputError(f"{path} is from `{found}`, and a baseline must be from `{command}`")
    if not earlier.cases:
        raise InputError(f"{path} holds no case, so nothing could be compared with it")
    return earlier


def catalogue(paths: Sequence[Path], timeout: float = IMPORT_TIMEOUT) -> dict[str, Entry]:
    return discover(paths, partial(screen, timeout=min(timeout, IMPORT_TIMEOUT)))


def one_case(id: str, paths: Sequence[Path]) -> AbstractContextManager[Case]:
    return working(find(catalogue(paths), id))


@contextmanager
def working(entry: Entry) -> Iterator[Case]:
    """A case to work on in this process. If its code raises, that is one message."""
    case = entry.working()
    try:
        with redirect_stdout(sys.stderr):
            yield case
    except (InputError, SolverError, OSError, click.exceptions.Exit):
        raise
    except (Exception, SystemExit) as error:
        raise InputError(cause(error, case.file)) from None
