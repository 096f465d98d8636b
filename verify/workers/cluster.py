"""Tasks on a Dask cluster. Each travels with the files that it reads, and runs as it would here."""

import logging
import os
import pickle
import subprocess
import sys
import time
from collections.abc import Callable, Generator, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from functools import cache, partial
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, Protocol, Self

from verify.errors import InputError
from verify.workers.inputs import Inputs, is_installed, package_digest, versions
from verify.workers.pool import Lost, end_with, isolated

CONNECTING = 3  # seconds to reach the scheduler
FIRST_WORKER = 10  # seconds for a worker to join
NO_WORKER = 60  # seconds for which a run outlasts its last worker
_IN_A_FRESH_PYTHON = "import sys, verify.workers.cluster as c; c.work_in(*sys.argv[1:])"


class Job(Protocol):
    """A task that can be sent to another machine."""

    @property
    def id(self) -> str: ...

    @property
    def home(self) -> tuple[Path, Path]:
        """The file that defines it, and the topmost folder that may hold its helpers."""

    def inputs(self) -> Inputs:
        """The files that it reads."""

    def packed(self) -> Self:
        """Ready to leave this machine."""

    def moved(self, file: Path, root: Path) -> Self:
        """The same task, with its home in another place."""


@dataclass(frozen=True)
class Parcel:
    """A task, and the surroundings that it expects. The paths are those of the sender."""

    action: Callable[[Any], Any]
    task: Job
    timeout: float
    working_directory: Path
    search_path: list[Path]
    libraries: dict[str, str]


def require_usable(address: str) -> None:
    """Refuse a cluster that is out of reach, has no worker, or would run other code."""
    try:
        import distributed  # noqa: F401
    except ImportError:
        raise InputError("--scheduler needs Dask: pip install distributed") from None
    if not address.strip():
        raise InputError("--scheduler takes an address, such as tcp://HOST:8786")
    # In a process of its own, since a client starts threads, and there is more forking to come.
    ((_, fault),) = isolated([partial(_fault_of, address)], 1, NO_WORKER)
    if isinstance(fault, Lost):
        fault = f"the scheduler at {address} does not answer"
    if fault:
        raise InputError(fault)


def perform(
    address: str,
    action: Callable[[Any], Any],
    tasks: Sequence[Job],
    inputs: Sequence[Inputs | Lost],
    timeout: float,
) -> Generator[tuple[int, Any], None, None]:
    """The index and outcome of each task. Dask gives a dead worker's tasks to another."""
    search_path = [path for path in map(_absolute, sys.path) if not is_installed(path)]
    pack = partial(Parcel, action, timeout=timeout, search_path=search_path, libraries=_libraries())
    with _connected(address) as client:
        # Submitted, not scattered: the scheduler keeps a copy that no worker's death can lose.
        sent = cache(lambda path: client.submit(bytes, path.read_bytes(), pure=False))
        pending = {}
        for index, (task, read) in enumerate(zip(tasks, inputs, strict=True)):
            if isinstance(read, Lost):  # it crashed or hung while it was merely set up
                continue
            parcel = pack(task.packed(), working_directory=Path.cwd())
            files = {str(path): sent(path) for path in _files_of(task, read)}
            # As bytes, so that the scheduler needs no heat-verify of its own to read it.
            call = pickle.dumps(partial(_unpack_and_work, parcel))
            pending[client.submit(_opener(), call, files, key=_key(task), pure=False)] = index
        yield from ((i, lost) for i, lost in enumerate(inputs) if isinstance(lost, Lost))
        for future in _as_finished(client, list(pending), address):
            yield pending[future], _outcome(future, address)
            future.release()


def work_in(folder: str, parent: str) -> None:
    """In a new interpreter: a Dask worker has threads, and so must not fork."""
    end_with(int(parent))
    parcel: Parcel = pickle.loads(Path(folder, "parcel").read_bytes())
    here = partial(_mirrored, Path(folder))
    outcome: Any = Lost(f"its worker has {_difference(_libraries(), parcel.libraries)}")
    if _libraries() == parcel.libraries:
        here(parcel.working_directory).mkdir(parents=True, exist_ok=True)
        os.chdir(here(parcel.working_directory))
        sys.path += [str(here(path)) for path in parcel.search_path]
        task = parcel.task.moved(*map(here, parcel.task.home))
        ((_, outcome),) = isolated([partial(parcel.action, task)], 1, parcel.timeout)
    Path(folder, "outcome").write_bytes(pickle.dumps(outcome))


def _unpack_and_work(parcel: Parcel, files: Mapping[str, bytes]) -> bytes:
    with TemporaryDirectory(prefix="heat-verify-", ignore_cleanup_errors=True) as name:
        folder = Path(name).resolve()
        for path, content in files.items():
            copy = _mirrored(folder, Path(path))
            copy.parent.mkdir(parents=True, exist_ok=True)
            copy.write_bytes(content)
        (folder / "parcel").write_bytes(pickle.dumps(parcel))
        # With -P, a verify.py in the worker's folder is not imported in place of this package.
        command = [sys.executable, "-P", "-c", _IN_A_FRESH_PYTHON, str(folder), str(os.getpid())]
        subprocess.run(command, stdin=subprocess.DEVNULL, check=True)
        return (folder / "outcome").read_bytes()


def _opener() -> Callable[..., Any]:
    """A function that is pickled whole, as a local one is, and not by its module's name."""
    return lambda call, *arguments: pickle.loads(call)(*arguments)


def _key(task: Job) -> str:
    return f"{task.id}-{os.urandom(16).hex()}"


def _mirrored(folder: Path, path: Path) -> Path:
    """The copies lie to one another as the originals do, so that relative paths still work."""
    return folder.joinpath("files", *path.parts[1:])


def _absolute(name: str) -> Path:
    return Path(os.path.normpath(Path.cwd() / name))


def _files_of(task: Job, read: Inputs) -> set[Path]:
    """With the helpers beside its file, which it may import only when it runs."""
    home, root = task.home
    folders = [folder for folder in home.parents if folder.is_relative_to(root)]
    helpers = [file for f in folders if not is_installed(f) for file in f.glob("_*.py")]
    return {path for path in (*map(_absolute, read), *helpers) if path.is_file()}


@contextmanager
def _connected(address: str) -> Iterator[Any]:
    import distributed

    for name in ("distributed", "distributed.client"):  # their errors become one message of ours
        logging.getLogger(name).setLevel(logging.CRITICAL)
    try:
        client = distributed.Client(address, timeout=CONNECTING, set_as_default=False)
    except (OSError, ValueError, TypeError, OverflowError) as error:
        raise InputError(f"cannot reach the scheduler at {address}: {error}") from None
    try:
        yield client
    except OSError as error:
        raise InputError(f"cannot work with the scheduler at {address}: {error}") from None
    finally:
        with suppress(OSError):
            client.close(timeout=CONNECTING)


def _fault_of(address: str) -> str:
    try:
        with _connected(address) as client:
            try:
                client.wait_for_workers(1, timeout=FIRST_WORKER)
            except TimeoutError:
                return f"the scheduler at {address} has no worker"
            theirs = client.run(_opener(), pickle.dumps(_installation), on_error="return")
    except InputError as error:
        return str(error)
    ours = _installation()
    for worker, found in theirs.items():
        if isinstance(found, ImportError | AttributeError):
            return f"the worker at {worker} needs this release of heat-verify: {found}"
        if isinstance(found, dict) and found != ours:
            return f"the worker at {worker} has {_difference(found, ours)}"
    return ""


def _libraries() -> dict[str, str]:
    """The result records these for the whole run, so every worker must have the same."""
    return {name: v for name, v in versions().items() if name not in ("python", "platform")}


def _installation() -> dict[str, str]:
    return _libraries() | {"heat-verify code": package_digest()[:12]}


def _difference(theirs: Mapping[str, str], ours: Mapping[str, str]) -> str:
    return ", and ".join(
        f"{name} {theirs.get(name, 'missing')} where this machine has {version}"
        for name, version in ours.items()
        if theirs.get(name) != version
    )


def _as_finished(client: Any, futures: list[Any], address: str) -> Iterator[Any]:
    staffed = time.monotonic()
    while futures:
        time.sleep(0.25)
        finished = [future for future in futures if future.done()]
        futures = [future for future in futures if future not in finished]
        yield from finished
        if finished or (client.status == "running" and client.nthreads()):
            staffed = time.monotonic()
        elif time.monotonic() - staffed > NO_WORKER:
            raise InputError(f"the scheduler at {address} has had no worker for {NO_WORKER} s")


def _outcome(future: Any, address: str) -> Any:
    import distributed

    try:
        return pickle.loads(future.result())
    except distributed.CancelledError:
        raise InputError(f"lost the connection to the scheduler at {address}") from None
    except distributed.KilledWorker:
        return Lost("every worker that took it died")
    except Exception as error:
        return Lost(f"its worker could not run it: {type(error).__name__}: {error}")
