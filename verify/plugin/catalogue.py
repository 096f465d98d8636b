"""Finding cases: built in, in ./cases, under given paths, and in installed packages."""

import importlib.metadata
import importlib.util
import re
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

from verify.errors import InputError, unknown
from verify.plugin import beck
from verify.plugin.definition import RESERVED_IDS, Case
from verify.plugin.loading import Source, cause

ENTRY_POINT_GROUP = "heat_verify.cases"

# Imports files where a crash or a hang can do no harm, and says what is wrong with each.
Screening = Callable[[Sequence[Source]], Mapping[Source, str]]


@dataclass(frozen=True)
class Entry:
    """A case and its file. A file that cannot be imported has a `fault` in place of a case."""

    id: str
    source: Source
    case: Case | None = None
    fault: str = ""

    @property
    def tags(self) -> tuple[str, ...]:
        return self.case.tags if self.case else ()

    def working(self) -> Case:
        if self.case is None:
            raise InputError(self.fault)
        return self.case


def built_in_folder() -> Path:
    package = Path(__file__).resolve().parents[1]
    return package / "catalogue" if (package / "catalogue").is_dir() else package.parent / "cases"


def discover(paths: Sequence[Path] = (), screen: Screening | None = None) -> dict[str, Entry]:
    """Every case by its id. The same file, found twice or copied, counts once."""
    built_in = list(_in_folder(built_in_folder()))
    faults: dict[Source, str] = {}
    named = [source for path in paths for source in _at_path(path)]
    sources = _distinct([*built_in, *named, *_in_folder(Path("cases")), *_installed(faults)])
    if screen:
        faults |= screen([s for s in sources if s not in built_in and s not in faults])
    entries: dict[str, Entry] = {}
    for source in sources:
        if source in faults:
            continue
        for case in _imported(source, faults):
            if case.id in entries:
                first = entries[case.id].source.file
                raise InputError(
                    f"the case '{case.id}' is defined in both {first} and {source.file}"
                )
            entries[case.id] = Entry(case.id, source, case)
    for source, fault in faults.items():
        id = _free_id(source, entries)
        entries[id] = Entry(id, source, fault=fault)
    for path in paths:
        if not within(entries, path):
            raise InputError(f"{path} holds no case: a case is a function under @case")
    return entries


def within(entries: Mapping[str, Entry], path: Path) -> list[str]:
    """The ids of the cases in a file or folder."""
    there = set(map(_content, _at_path(path)))
    return [id for id, entry in entries.items() if _content(entry.source) in there]


def select(
    entries: Mapping[str, Entry], ids: Sequence[str], tags: Sequence[str] = ()
) -> list[Entry]:
    """The named cases, or all; of those, the ones with any of the tags."""
    named = {entry.id: entry for entry in (find(entries, id) for id in ids)}
    chosen = list((named or entries).values())
    known_tags = sorted({tag for entry in (*entries.values(), *chosen) for tag in entry.tags})
    for tag in tags:
        if tag not in known_tags:
            raise unknown("tag", tag, known_tags)
    # A broken file's tags are unknown. Leaving it out could turn a failing run green.
    chosen = [e for e in chosen if not tags or e.case is None or {*tags} & {*e.tags}]
    if not chosen:
        raise InputError(f"none of the cases asked for has the tag {' or '.join(tags)}")
    return chosen


def find(entries: Mapping[str, Entry], id: str) -> Entry:
    """A name in Beck's notation makes its own case, unless a file has one with that id."""
    if beck.is_name(id):
        id = id.lower()
    if id in entries:
        return entries[id]
    broken = [entry for entry in entries.values() if entry.case is None]
    for entry in broken:
        _, text = _content(entry.source)
        if re.search(rb"[\"']%b[\"']" % re.escape(id.encode()), text):  # the id, in quotes
            return Entry(id, entry.source, fault=entry.fault)
    if beck.is_name(id):
        return Entry(id, beck.NAMES, beck.NAMES.case(id))
    hint = f" It may be in a file that cannot be loaded: {broken[0].fault}" if broken else ""
    raise InputError(f"{unknown('case', id, entries)}{hint}")


def _imported(source: Source, faults: dict[Source, str]) -> list[Case]:
    try:
        return source.cases()
    except (Exception, SystemExit) as error:
        faults[source] = cause(error, source.file)
        return []


def _at_path(path: Path) -> Iterator[Source]:
    if path.is_dir():
        yield from _in_folder(path)
    elif path.is_file():
        yield Source(path.resolve(), path.resolve().parent)
    else:
        raise InputError(f"--cases {path}: there is no such file or folder")


def _in_folder(folder: Path, package: str | None = None) -> Iterator[Source]:
    """Files and folders that start with _ or . are helpers, and tests are not cases."""
    root = folder.resolve()
    for file in sorted(root.rglob("*.py")):
        parts = file.relative_to(root).parts
        is_test = file.name.startswith("test_") or file.name == "conftest.py"
        if not is_test and not any(part.startswith(("_", ".")) for part in parts):
            yield Source(file, root, package)


def _installed(faults: dict[Source, str]) -> Iterator[Source]:
    for point in importlib.metadata.entry_points(group=ENTRY_POINT_GROUP):
        try:
            spec = importlib.util.find_spec(point.module)
            if spec is None:
                raise ModuleNotFoundError(f"its entry point names {point.module}, which is missing")
        except (Exception, SystemExit) as error:
            faults[Source(Path(point.name), Path())] = cause(error, Path(point.name))
            continue
        folders = spec.submodule_search_locations or []
        if spec.origin:
            file = Path(spec.origin).resolve()
            yield Source(file, file.parent, point.module if folders else spec.parent)
        for folder in folders:
            yield from _in_folder(Path(folder), point.module)


def _distinct(sources: Iterable[Source]) -> list[Source]:
    first: dict[tuple[str, bytes], Source] = {}
    for source in sources:
        first.setdefault(_content(source), source)
    return list(first.values())


def _content(source: Source) -> tuple[str, bytes]:
    try:
        return source.file.resolve().name, source.file.read_bytes().replace(b"\r\n", b"\n")
    except OSError:
        return str(source.file), b""


def _free_id(source: Source, taken: Mapping[str, Entry]) -> str:
    id = re.sub(r"[^a-z0-9]+", "-", source.file.stem.lower()).strip("-")[:60] or "plugin"
    while id in taken or id in RESERVED_IDS:
        id += "-file"
    return id
