"""Cases as pytest tests, in one line: `test_cases = case_tests("cases")`."""

from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Any

from verify.checking import checked
from verify.errors import InputError
from verify.plugin.catalogue import Entry, discover, select, within
from verify.result import PASSING
from verify.study.options import Options

__all__ = ["case_tests"]


@checked
def case_tests(
    *which: str | Path,
    tags: Sequence[str] = (),
    parameters: Mapping[str, float | str] | None = None,
) -> Callable[..., None]:
    """A test function with one test for each case. It fails with the case's own reason.

    `which` holds files or folders of cases, or ids; by default every case that can be found.
    `parameters` changes values, as `--set` does.
    """
    import pytest

    paths = [Path(item) for item in which if isinstance(item, Path) or Path(item).exists()]
    entries = discover(paths)
    ids = [str(item) for item in which if Path(item) not in paths]
    ids += [id for path in paths for id in within(entries, path)]
    if which and not ids:
        raise InputError(f"there is no case in {', '.join(map(str, which))}")

    @pytest.mark.parametrize("entry", select(entries, ids, tags), ids=lambda entry: entry.id)
    def test_case(entry: Entry) -> Any:
        from verify.run.verification import verify_case

        result = verify_case(entry.working(), Options(changes=parameters or {}, formats=())).result
        if result.verdict not in PASSING:
            pytest.fail(f"{result.verdict}: {result.reason}", pytrace=False)

    return test_case
