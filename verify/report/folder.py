"""Putting a report on disk, so that nothing half-written or stale ever looks current."""

import os
import re
import shutil
import time
from collections.abc import Collection, Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path, PurePosixPath
from tempfile import TemporaryDirectory

from verify.errors import InputError
from verify.report.formats import PAGE_FORMATS, render_page
from verify.report.junit import junit
from verify.report.page import Callout, Page, Paragraph
from verify.report.store import PREVIOUS, RESULTS, holds_results
from verify.report.text import SIGNATURE
from verify.result import CaseResult, RunResult

# The files that speak for a whole run, with their formats, in the order in which they appear.
_SUMMARIES = {
    **{f"{page}.{kind}": kind for page in ("keys", "coverage", "index") for kind in ("md", "html")},
    "junit.xml": "junit",
    RESULTS: "json",
}
_STAGE = ".heat-verify-staging-"
_LONGEST = 500_000_000  # bytes that are read to tell whose a file is
_ABANDONED_AFTER = 3600  # seconds; another run may be using a younger stage


def mark_unfinished(folder: Path, formats: Collection[str] = ()) -> None:
    """Withdraw the last run's verdicts as a new run starts. Its results are kept, as PREVIOUS.

    With `formats`, a stranger's file that is in their way is refused now, and not after the run.
    """
    with _writing(folder):
        wanted = [name for name, kind in _SUMMARIES.items() if kind in formats]
        present = [name for name in _SUMMARIES if _is_ours(folder / name)]
        _refuse_strangers(folder, wanted)
        if RESULTS in present:
            _refuse_strangers(folder, [PREVIOUS])
        # Removing needs no room, so it comes first: on a full disk the notices may not fit.
        for name in reversed(present):
            if name == RESULTS:
                (folder / name).replace(folder / PREVIOUS)
            else:
                (folder / name).unlink(missing_ok=True)
        notices = {n: text for n, text in _notices().items() if n in wanted or n in present}
        with _staged(folder, notices) as staged:
            _move_in(staged)


def publish(folder: Path, files: Mapping[str, bytes]) -> None:
    """Write the files, and remove those of ours that they leave out of date.

    All are written in full before any takes its place, and the summaries take theirs last.
    """
    for name in files:
        if PurePosixPath(name).is_absolute() or ".." in PurePosixPath(name).parts:
            raise InputError(f"{name!r} lies outside the report's folder")
    with _writing(folder):
        files = {name: _signed(name, content) for name, content in files.items()}
        guarded = [name for name in files if _is_guarded(folder, name, files[name])]
        _refuse_strangers(folder, guarded)
        with _staged(folder, files) as staged:
            for path in filter(_is_ours, _outdated(folder, files)):
                path.unlink(missing_ok=True)
            _move_in(staged)


def require_replaceable(path: Path) -> None:
    """For a file that the user names."""
    if os.path.lexists(path) and not _is_ours(path):
        raise InputError(f"{path} was not written by heat-verify, and will not be replaced")


def write_alone(path: Path, content: bytes) -> None:
    require_replaceable(path)
    with _writing(path.parent), _staged(path.parent, {path.name: content}) as staged:
        _move_in(staged)


@contextmanager
def _writing(folder: Path) -> Iterator[None]:
    try:
        folder.mkdir(parents=True, exist_ok=True)
        yield
    except OSError as error:
        cause = "a file is in the way" if isinstance(error, FileExistsError) else error.strerror
        raise InputError(f"cannot write the report to {folder}: {cause or error}") from error


@contextmanager
def _staged(folder: Path, files: Mapping[str, bytes]) -> Iterator[dict[Path, Path]]:
    """A complete copy of each file, by its destination, on the same file system."""
    _clear_abandoned_stages(folder)
    rank = {name: i for i, name in enumerate(_SUMMARIES, 1)}
    with TemporaryDirectory(prefix=_STAGE, dir=folder) as stage:
        staged = {}
        for i, name in enumerate(sorted(files, key=lambda name: rank.get(name, 0))):
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            staged[folder / name] = copy = Path(stage, f"{i}.part")
            copy.write_bytes(files[name])
        yield staged


def _move_in(staged: Mapping[Path, Path]) -> None:
    for destination, copy in staged.items():
        copy.replace(destination)


def _clear_abandoned_stages(folder: Path) -> None:
    for stage in folder.glob(f"{_STAGE}*"):
        with suppress(OSError):
            if time.time() - stage.stat().st_mtime > _ABANDONED_AFTER:
                shutil.rmtree(stage)


def _outdated(folder: Path, files: Collection[str]) -> Iterator[Path]:
    """The old summaries, and what is left of an older version of each new page."""
    if any(name in _SUMMARIES for name in files):
        # Not the results: they may be the very ones that are being rendered again.
        yield from (folder / name for name in _SUMMARIES if name != RESULTS)
    split = [name.rpartition(".") for name in files]
    for page in {stem for stem, _, kind in split if kind in PAGE_FORMATS}:
        old = [folder / f"{page}.{kind}" for kind in PAGE_FORMATS]
        old += (folder / "figures" / page).glob("*.svg")
        yield from (path for path in old if path.relative_to(folder).as_posix() not in files)


def _refuse_strangers(folder: Path, names: Collection[str]) -> None:
    for path in (folder / name for name in names):
        if os.path.lexists(path) and not _is_ours(path):
            raise not_ours(path)


def not_ours(path: Path) -> InputError:
    return InputError(
        f"{path} was not written by heat-verify, and will not be replaced: "
        "move it, or choose another folder with --out"
    )


def _is_ours(path: Path) -> bool:
    if not path.is_file():
        return False
    with path.open("rb") as file:
        start = file.read(128)
    if path.suffix == ".json":
        if holds_results(start):
            return True
        return path.stat().st_size < _LONGEST and holds_results(path.read_bytes())
    return _is_signed(start) or (path.suffix == ".vtu" and _is_unsigned_field(path))


def _is_guarded(folder: Path, name: str, content: bytes) -> bool:
    """Whether a file of this name could be a stranger's. One that stays as it is loses nothing."""
    path = folder / name
    if path.suffix == ".vtu":
        is_as_long = path.is_file() and path.stat().st_size == len(content)
        return not (is_as_long and path.read_bytes() == content)
    return name == RESULTS or _is_signed(content)


def _signed(name: str, content: bytes) -> bytes:
    """A field with our mark under its XML declaration."""
    if not name.endswith(".vtu") or _is_signed(content) or not _has_our_arrays(content):
        return content
    return content.replace(b"?>", b"?>\n" + SIGNATURE.encode(), 1)


def _has_our_arrays(content: bytes) -> bool:
    """The first four arrays of a file hold its mesh."""
    names = b" ".join(re.findall(rb'<DataArray [^>]*Name="([^"]*)"', content)[4:])
    return b"by meshio" in content[:300] and names in (b"T region", b"T T_exact error region")


def _is_unsigned_field(path: Path) -> bool:
    """Release 0.1 did not mark its fields. They have our arrays, and a file of ours names them."""
    if path.stat().st_size > _LONGEST or not _has_our_arrays(path.read_bytes()):
        return False
    folder, link = path.parent.parent, f"fields/{path.name}".encode()
    others = (other for other in folder.iterdir() if other.suffix in (".json", ".md", ".html"))
    return any(_is_ours(other) and link in other.read_bytes() for other in others)


def _is_signed(content: bytes) -> bool:
    return SIGNATURE.encode() in content[:128]


def _notices() -> dict[str, bytes]:
    reason = "The last run is still going, or was stopped before it had written its report."
    advice = f"Other pages here may be from earlier runs. Any earlier results are in {PREVIOUS}."
    blocks = [Callout([Paragraph(reason), Paragraph(advice)], "warning")]
    unfinished = CaseResult(id="unfinished", verdict="error", reason=reason)
    notices = {"junit.xml": junit(RunResult(verdict="error", cases=[unfinished]))}
    for name in ("keys", "coverage", "index"):
        notices |= render_page(Page(name, "This run is unfinished", blocks), PAGE_FORMATS)
    return notices
