"""What a task depends on: the files that it reads, and the code that runs it.

It may import any helper and open any file, so its files are found by watching it.
"""

import hashlib
import importlib.metadata
import importlib.util
import os
import platform
import re
import site
import sys
import sysconfig
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import cache
from pathlib import Path
from typing import Any

# Digests by path. The paths start from the working directory, and so hold on another machine.
Inputs = dict[str, str]

_LIBRARIES = ("heat-verify", "scikit-fem", "numpy", "scipy", "sympy", "meshio")
_PACKAGE = Path(__file__).resolve().parents[1]
_CATALOGUE = _PACKAGE / "catalogue"  # in a wheel; its files count as a user's own do


def versions() -> dict[str, str]:
    found = {
        "python": platform.python_version(),
        "platform": f"{platform.system()} {platform.machine()}",
    }
    for library in _LIBRARIES:
        with suppress(importlib.metadata.PackageNotFoundError):
            found[library] = importlib.metadata.version(library)
    return found


def machine() -> str:
    """Without its name, since results are often published."""
    facts = [
        f"{platform.system()} {platform.release()}",
        platform.machine(),
        f"{os.cpu_count()} cores",
    ]
    with suppress(OSError, IndexError):
        facts[1] = re.findall(r"model name\s*: (.*)", Path("/proc/cpuinfo").read_text())[0]
    with suppress(AttributeError, ValueError, OSError):
        facts.append(f"{os.sysconf('SC_PAGE_SIZE') * os.sysconf('SC_PHYS_PAGES') / 2**30:.0f} GiB")
    return ", ".join(facts)


def package_digest() -> str:
    """Of heat-verify's own code, which an edit changes although its version stays."""
    files = sorted(f for f in _PACKAGE.rglob("*.py") if not f.is_relative_to(_CATALOGUE))
    code = b"\0".join(file.read_bytes().replace(b"\r\n", b"\n") for file in files)
    return hashlib.sha256(code).hexdigest()


def digest(path: Path) -> str:
    """Of a file's content or a folder's names; empty if there is nothing to read."""
    with suppress(OSError, ValueError):
        if path.is_dir():
            names = sorted(os.fsencode(p.name) for p in path.iterdir() if p.name != "__pycache__")
            return hashlib.sha256(b"\0".join(names)).hexdigest()
        if path.is_file():
            with path.open("rb") as file:
                return hashlib.file_digest(file, "sha256").hexdigest()
    return ""


def portable(path: Path, start: Path) -> str:
    try:
        return Path(os.path.relpath(path, start)).as_posix()
    except ValueError:  # on another drive
        return path.as_posix()


def is_installed(path: Path) -> bool:
    """Whether it belongs to Python, a library or the system, and not to the user."""
    within = {path, *path.parents}
    return _CATALOGUE not in within and not within.isdisjoint(_installed_folders())


@contextmanager
def recording(file: Path, root: Path) -> Iterator[Inputs]:
    """The user's files that are read meanwhile, as they were then. For a worker process only.

    `file` is the module that is about to be imported, and `root` the folder of its helpers.
    """
    start = Path.cwd()
    inputs = {portable(file, start): digest(file)}
    listening = True

    def note(path: Path) -> None:
        name = portable(path.absolute(), start)
        if name not in inputs and not is_installed(path.resolve()):
            inputs[name] = ""  # first, since taking the digest opens the file again
            inputs[name] = digest(path)

    def listen(event: str, arguments: tuple[Any, ...]) -> None:
        if listening and event in ("open", "os.scandir", "os.listdir"):
            caller = sys._getframe(1).f_code.co_filename
            if path := _read_by(event, arguments, caller):
                note(path)

    # What a module read when it was imported shows only if it is imported again.
    for name in [name for name in sys.modules if name.startswith("_heat_verify_")]:
        del sys.modules[name]
    for name, loaded in _loaded_modules():
        if loaded.is_relative_to(root):
            del sys.modules[name]
        else:
            note(loaded)
    sys.addaudithook(listen)
    try:
        yield inputs
    finally:
        listening = False


def _read_by(event: str, arguments: tuple[Any, ...], caller: str) -> Path | None:
    if not isinstance(arguments[0], str | bytes | os.PathLike):
        return None
    path = Path(os.fsdecode(arguments[0]))
    if event != "open":  # a search for a module lists folders whose other files do not matter
        return None if "importlib" in caller else path
    if arguments[2] & (os.O_WRONLY | os.O_CREAT):
        return None
    with suppress(ValueError):
        return Path(importlib.util.source_from_cache(str(path)))
    return path


def _loaded_modules() -> Iterator[tuple[str, Path]]:
    """Those that are the user's."""
    for name, module in list(sys.modules.items()):
        file = getattr(module, "__dict__", {}).get("__file__")
        is_main = name in ("__main__", "__mp_main__")
        if (
            isinstance(file, str)
            and not is_main
            and not _holds_a_library(file.rpartition(os.sep)[0])
        ):
            yield name, Path(file).resolve()


@cache
def _holds_a_library(folder: str) -> bool:
    return is_installed(Path(folder).resolve())


@cache
def _installed_folders() -> set[Path]:
    python = map(sysconfig.get_path, ("stdlib", "platstdlib", "purelib", "platlib", "scripts"))
    system = ("/etc", "/proc", "/sys", "/usr/lib", "/usr/share")
    folders = (*python, *site.getsitepackages(), site.getusersitepackages(), *system)
    return {_PACKAGE, *(Path(folder).resolve() for folder in folders)}
