"""A solver that is a program: its command line, and running it in a folder."""

import os
import shlex
import shutil
import subprocess
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from verify.errors import InputError, SolverError
from verify.solvers import CannotPose

CANNOT_POSE = 77  # the exit status
LAST_LINES = 12
# These mean the job's own files, even if the user's folder has some of the same names.
_OF_THE_JOB = ("mesh.msh", "problem.*", "data.py", "data.c", "data.f90", "result.*", "heat_rates.*")


@dataclass(frozen=True)
class Program:
    name: str
    words: Sequence[str]
    space_order: float
    time_order: float | None = None  # None if it solves steady problems only
    elements: Sequence[str] = ("Q1", "P1", "Q2", "P2")  # the meshes that it takes, best first
    environment: Mapping[str, str] = field(default_factory=dict)  # beside the user's own

    def run(self, folder: Path, seconds: float) -> None:
        """Its output goes to files, which stay with the job and cannot fill a pipe."""
        stdout, stderr = folder / "stdout.log", folder / "stderr.log"
        try:
            with stdout.open("wb") as out, stderr.open("wb") as err:
                status = subprocess.run(
                    self.words,
                    cwd=folder,
                    env={**os.environ, "PWD": str(folder), **self.environment},
                    stdin=subprocess.DEVNULL,
                    stdout=out,
                    stderr=err,
                    timeout=seconds,
                    check=False,
                ).returncode
        except subprocess.TimeoutExpired:
            raise SolverError(f"it ran past the case's --timeout{output_of(folder)}") from None
        except OSError as error:
            raise SolverError(f"{self.words[0]} cannot be started: {error.strerror}") from None
        if status == CANNOT_POSE:
            said = _last_lines(stderr)
            raise CannotPose(said[-1] if said else "")
        if status < 0:
            raise SolverError(f"it was killed by signal {-status}{output_of(folder)}")
        if status:
            raise SolverError(f"it ended with status {status}{output_of(folder)}")


def output_of(folder: Path) -> str:
    """The end of what a job printed, on lines of its own."""
    lines = [*_last_lines(folder / "stdout.log"), *_last_lines(folder / "stderr.log")]
    return "".join(f"\n{line[:300]}" for line in lines)


def _last_lines(log: Path) -> list[str]:
    if not log.is_file():  # a script may tidy its folder
        return []
    with log.open("rb") as file:
        file.seek(max(0, log.stat().st_size - 8000))
        text = file.read(8000).decode(errors="replace")
    return [line.rstrip() for line in text.splitlines() if line.strip()][-LAST_LINES:]


def command_words(command: str) -> list[str]:
    """Split as a shell would, with the user's relative paths made to work from any folder."""
    try:
        words = shlex.split(command)
    except ValueError as error:
        raise InputError(f"--solver-command cannot be split into words: {error}") from None
    if not words:
        raise InputError("--solver-command needs a command")
    program = shutil.which(words[0]) or shutil.which(words[0], path=".")
    if program is None:
        why = "is not executable" if os.path.lexists(words[0]) else "was not found"
        raise InputError(f"--solver-command: the program '{words[0]}' {why}")
    return [str(Path(program).absolute()), *map(_anchored, words[1:])]


def _anchored(word: str) -> str:
    option, equals, value = word.partition("=")
    if equals and not os.path.lexists(word):
        return f"{option}={_anchored(value)}"
    path = Path(word)
    is_of_the_job = len(path.parts) == 1 and any(map(path.match, _OF_THE_JOB))
    if not path.parts or is_of_the_job or not os.path.lexists(word):
        return word
    return str(path.absolute())
