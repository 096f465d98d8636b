"""The command line. A command imports the solver only when it runs, so that help is quick."""

import atexit
import gc
import io
import os
import sys
from collections.abc import Sequence
from typing import NoReturn

import click

from verify.cli.exact import exact
from verify.cli.export import export
from verify.cli.faults import faults
from verify.cli.gci import gci
from verify.cli.grade import grade
from verify.cli.hunt import hunt
from verify.cli.listing import list_cases
from verify.cli.new import new
from verify.cli.report import report
from verify.cli.run import run
from verify.cli.show import show
from verify.cli.sweep import sweep
from verify.errors import InputError, SolverError

BAD_INPUT, INTERRUPTED = 2, 130


@click.group(
    commands=[list_cases, show, run, exact, new, export, grade, gci, hunt, faults, sweep, report],
    context_settings={"help_option_names": ["-h", "--help"]},
)
@click.version_option(package_name="heat-verify")
def heat_verify() -> None:
    """Verify heat conduction solvers against exact solutions.

    Exit status: 0 if everything passes, 1 if anything does not, 2 for bad usage or input.
    """


def main(arguments: Sequence[str] | None = None) -> NoReturn:
    atexit.register(gc.freeze)  # or Python ends with a slow search of all modules for garbage
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):  # a console may lack ° and ²
            stream.reconfigure(errors="backslashreplace")
    try:
        status = heat_verify.main(arguments, "heat-verify", standalone_mode=False)
    except click.exceptions.NoArgsIsHelpError as error:
        _leave(error.format_message(), BAD_INPUT, prefix="")
    except click.ClickException as error:
        _leave(error.format_message(), BAD_INPUT)
    except (InputError, SolverError) as error:
        _leave(str(error), BAD_INPUT)
    except click.Abort:
        _leave("interrupted", INTERRUPTED)
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        sys.exit(1)
    except OSError as error:
        _leave(f"{error.filename}: {error.strerror}" if error.filename else str(error), BAD_INPUT)
    sys.exit(status or 0)


def _leave(message: str, status: int, prefix: str = "heat-verify: ") -> NoReturn:
    click.echo(prefix + message, err=True)
    sys.exit(status)
