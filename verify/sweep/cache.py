"""Finished points on disk, so that a sweep that was stopped goes on where it was."""

import hashlib
import importlib.metadata
from contextlib import suppress
from dataclasses import asdict, dataclass, replace
from pathlib import Path

import msgspec

from verify.errors import InputError
from verify.report.store import dump_results
from verify.result import CaseResult, RunResult
from verify.run.tasks import Task
from verify.workers.inputs import Inputs, digest, package_digest, versions

FOLDER = ".sweep-cache"


@dataclass(frozen=True)
class _Entry:
    inputs: Inputs
    run: RunResult


class Cache:
    """An entry is named for all that was asked and installed, and lists the files that it read."""

    def __init__(self, out: Path) -> None:
        self._folder = out / FOLDER
        installed = (distribution.metadata for distribution in importlib.metadata.distributions())
        libraries = sorted(f"{about['Name']} {about['Version']}" for about in installed)
        self._environment = repr((versions(), libraries, package_digest(), Path.cwd()))
        self._digests: Inputs = {}

    def get(self, task: Task) -> CaseResult | None:
        """Nothing, if the entry is missing or damaged, or any of its files has changed."""
        path = self._path(task)
        with suppress(OSError, msgspec.DecodeError):
            seal, _, content = path.read_bytes().partition(b"\n")
            if seal == _seal(path, content):
                entry = msgspec.json.decode(content, type=_Entry)
                if all(self._digest(name) == then for name, then in entry.inputs.items()):
                    return entry.run.cases[0]
        return None

    def put(self, task: Task, result: CaseResult, inputs: Inputs) -> None:
        """An error may be the machine's doing, so it is tried again next time."""
        if result.verdict == "error" or task.options.solver_command:  # a program's files are unseen
            return
        run = dump_results(RunResult(verdict=result.verdict, cases=[result]))
        path = self._path(task)
        with suppress(UnicodeEncodeError):  # a file whose name is not text cannot be listed
            content = msgspec.json.encode({"inputs": inputs, "run": msgspec.Raw(run)})
            try:
                self._folder.mkdir(parents=True, exist_ok=True)
                path.write_bytes(_seal(path, content) + b"\n" + content)
            except OSError as error:
                raise InputError(
                    f"cannot keep a point in {self._folder}: {error.strerror}"
                ) from None

    def _digest(self, name: str) -> str:
        if name not in self._digests:
            self._digests[name] = digest(Path(name))
        return self._digests[name]

    def _path(self, task: Task) -> Path:
        options = asdict(replace(task.options, out="", timeout=0))  # which change no result
        options["changes"] = sorted(task.options.changes.items())
        asked = ascii((self._environment, task.id, task.source, options))
        return self._folder / hashlib.sha256(asked.encode()).hexdigest()[:32]


def _seal(path: Path, content: bytes) -> bytes:
    """It fits no entry that is cut short, altered, or filed under another name."""
    return hashlib.sha256(path.name.encode() + content).hexdigest().encode()
