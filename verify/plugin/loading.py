"""Importing a file of cases."""

import hashlib
import importlib
import importlib.machinery
import importlib.util
import re
import sys
import traceback
from contextlib import redirect_stdout
from dataclasses import dataclass
from pathlib import Path
from types import ModuleType

from verify.errors import InputError, SolverError, unknown
from verify.plugin.definition import Case


@dataclass(frozen=True)
class Source:
    """A file of cases, and the folder that serves as its package for relative imports.

    `package` is that folder's own name, if it belongs to an installed distribution.
    """

    file: Path
    root: Path
    package: str | None = None

    def cases(self) -> list[Case]:
        with redirect_stdout(sys.stderr):  # standard output may be JSON
            module = self._imported()
        found = [item for value in vars(module).values() for item in _listed(value)]
        own = (c for c in found if isinstance(c, Case) and c.function.__globals__ is vars(module))
        return list(dict.fromkeys(own))

    def case(self, id: str) -> Case:
        cases = {case.id: case for case in self.cases()}
        if id not in cases:
            raise unknown("case", id, cases)
        return cases[id]

    def _imported(self) -> ModuleType:
        parts = self.file.relative_to(self.root).with_suffix("").parts
        if self.package is not None:
            names = [self.package, *(part for part in parts if part != "__init__")]
            return importlib.import_module(".".join(filter(None, names)))
        package, folder = _package_at(self.root), self.root
        for part in parts[:-1]:
            folder /= part
            package = _package_at(folder, f"{package}.{part.replace('.', '_')}")
        name = f"{package}.{parts[-1].replace('.', '_')}"
        if name not in sys.modules:
            loader = importlib.machinery.SourceFileLoader(name, str(self.file))
            spec = importlib.util.spec_from_file_location(name, self.file, loader=loader)
            assert spec is not None
            module = sys.modules[name] = importlib.util.module_from_spec(spec)
            try:
                # From the text, not from cached bytecode, which misses an edit within the second.
                exec(loader.source_to_code(self.file.read_bytes(), str(self.file)), vars(module))
            except BaseException:
                del sys.modules[name]
                raise
        return sys.modules[name]


def cause(error: BaseException, file: Path) -> str:
    """What went wrong in plain words, with the case's own line that led to it."""
    frames = traceback.extract_tb(error.__traceback__)
    lines = [frame.lineno for frame in frames if frame.filename == str(file)]
    where = f"{file.name}, line {lines[-1]}" if lines else file.name
    if isinstance(error, SystemExit):
        return f"{where}: it called sys.exit({error.code!r})"
    if isinstance(error, InputError | SolverError):
        return f"{where}: {error}"
    if re.search("truth value of an array|arrays can be converted", str(error)):
        return (
            f"{where}: data functions are called with arrays, so use np.sin, np.where and the like"
        )
    message = f"{where}: {type(error).__name__}: {error}"
    if frames and not lines:
        message += f" (raised in {Path(frames[-1].filename).name}, line {frames[-1].lineno})"
    return message


def _package_at(folder: Path, name: str = "") -> str:
    """A private name keeps a user's folder from shadowing a real package."""
    name = name or "_heat_verify_" + hashlib.sha256(bytes(folder)).hexdigest()[:12]
    if name not in sys.modules:
        spec = importlib.machinery.ModuleSpec(name, None, is_package=True)
        spec.submodule_search_locations = [str(folder)]
        sys.modules[name] = importlib.util.module_from_spec(spec)
    return name


def _listed(value: object) -> list[object]:
    return list(value) if isinstance(value, list | tuple) else [value]
