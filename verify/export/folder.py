"""Putting an export on disk without touching anyone else's files."""

import hashlib
import json
import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory

from verify.errors import InputError

# The digests of the last export's files. One that has been edited since is its editor's.
MANIFEST = ".heat-verify-export.json"


@contextmanager
def staging(folder: Path) -> Iterator[Path]:
    """A place to write files, which then take the place of the folder's last export."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
        with TemporaryDirectory(prefix=".heat-verify-staging-", dir=folder) as stage:
            yield Path(stage)
            _move_in(Path(stage), folder)
    except OSError as error:
        cause = "a file is in the way" if isinstance(error, FileExistsError) else error.strerror
        raise InputError(f"cannot write the export to {folder}: {cause or error}") from error


def _move_in(stage: Path, folder: Path) -> None:
    new = {path.name: _digest(path) for path in sorted(stage.iterdir())}
    old = _manifest(folder)
    ours = {p.name for p in folder.iterdir() if p.name in old and _digest(p) == old[p.name]}
    for name, digest in new.items():
        path = folder / name
        if os.path.lexists(path) and name not in ours and _digest(path) != digest:
            raise _in_the_way(path)
    (stage / MANIFEST).write_text(json.dumps({"sha256": new}, indent=2), encoding="utf-8")
    for name in ours - {*new}:  # a mesh of another ladder would pass for one of this
        (folder / name).unlink()
    for name in [*new, MANIFEST]:
        (stage / name).replace(folder / name)


def _manifest(folder: Path) -> dict[str, str]:
    if not os.path.lexists(path := folder / MANIFEST):
        return {}
    try:
        return dict(json.loads(path.read_bytes())["sha256"])
    except (ValueError, KeyError, TypeError):
        raise _in_the_way(path) from None


def _digest(path: Path) -> str:
    if path.is_symlink() or not path.is_file():
        return "not a plain file"
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def _in_the_way(path: Path) -> InputError:
    return InputError(
        f"{path} was not written by heat-verify, or has been changed since, and will not be "
        "replaced: move it, or choose another folder with --out"
    )
