"""results.json: a whole run, out and in."""

import json
import math
import re
from pathlib import Path
from typing import Any

import msgspec
from msgspec import inspect

from verify.errors import InputError
from verify.result import FORMAT, RunResult
from verify.tables.text import read_limited, too_large

RESULTS = "results.json"
PREVIOUS = "results.previous.json"  # where a new run puts the last one's results
_FILE_STEM = re.compile(r"[a-z0-9][a-z0-9._-]*")
_RESERVED = ("index", "keys", "coverage", "sweep", "maps")


def dump_results(run: RunResult) -> bytes:
    """Strict JSON, in which NaN and infinity are null."""
    try:
        return msgspec.json.encode(run, enc_hook=_from_numpy) + b"\n"
    except UnicodeEncodeError:  # a file name that is not UTF-8 has found its way into a message
        text = json.dumps(msgspec.to_builtins(run, enc_hook=_from_numpy), ensure_ascii=False)
        return msgspec.json.encode(json.loads(text.encode(errors="replace"))) + b"\n"


def load_results(path: str | Path, *, or_previous: bool = False) -> RunResult:
    """A stored run. With `or_previous`, results that a later run has set aside will do."""
    path = Path(path)
    try:
        if path.name == RESULTS and not path.exists() and path.with_name(PREVIOUS).exists():
            if not or_previous:
                raise InputError(
                    f"{path} is missing, since the last run did not finish or wrote no JSON; "
                    f"the results before it are in {path.with_name(PREVIOUS)}"
                )
            path = path.with_name(PREVIOUS)
        content = read_limited(path)
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror}") from error
    try:
        return _checked(_as_run(_parsed(content)))
    except InputError as error:
        raise InputError(f"{path} {error}") from error
    except MemoryError:
        raise too_large(path) from None


def holds_results(content: bytes) -> bool:
    """Whether this is a results file of ours, be it cut short or reformatted."""
    if re.match(rb'\s*\{\s*"format":\s*\d+,\s*"verdict"', content):
        return True
    try:
        return bool(_parsed(content))
    except InputError:
        return False


def _parsed(content: bytes) -> dict[str, Any]:
    try:
        data = msgspec.json.decode(content.removeprefix(b"\xef\xbb\xbf"))
    except (msgspec.DecodeError, UnicodeDecodeError, RecursionError) as error:
        if "truncated" in str(error):
            raise InputError("is truncated" if content.strip() else "is empty") from error
        raise InputError(f"is not valid JSON ({error})") from error
    if not isinstance(data, dict) or type(data.get("format")) is not int or "cases" not in data:
        raise InputError("is not a results file of heat-verify: it needs 'format' and 'cases'")
    return data


def _as_run(data: dict[str, Any]) -> RunResult:
    if data["format"] > FORMAT:
        raise InputError(
            f"is in format {data['format']}, newer than the format {FORMAT} that this release "
            "reads: upgrade heat-verify"
        )
    try:
        return msgspec.convert(_with_nans(data, inspect.type_info(RunResult)), RunResult)
    except msgspec.ValidationError as error:
        raise InputError(f"is not a valid results file: {error}") from error


def _checked(run: RunResult) -> RunResult:
    """Ids become the names of files."""
    seen = set()
    for case in run.cases:
        if not _FILE_STEM.fullmatch(case.id) or case.id in _RESERVED:
            raise InputError(f"holds {case.id!r}, which cannot be a case's id")
        if case.id in seen:
            raise InputError(f"holds the case '{case.id}' twice")
        seen.add(case.id)
    return run


def _with_nans(data: Any, kind: inspect.Type) -> Any:
    """Where only a number may stand, null was a NaN."""
    match kind, data:
        case inspect.FloatType(), None:
            return math.nan
        case inspect.UnionType(types=[first, *_]), _ if data is not None or not kind.includes_none:
            return _with_nans(data, first)
        case inspect.ListType(item_type=item), list() if not isinstance(item, inspect.TupleType):
            if isinstance(item, inspect.FloatType) and None not in data:
                return data
            return [_with_nans(entry, item) for entry in data]
        case inspect.DictType(value_type=item), dict():
            return {key: _with_nans(entry, item) for key, entry in data.items()}
        case inspect.DataclassType(fields=fields), dict():
            return {f.name: _with_nans(data[f.name], f.type) for f in fields if f.name in data}
    return data


def _from_numpy(value: Any) -> Any:
    return value.tolist()
