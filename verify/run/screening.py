"""Trying strangers' files in a worker first, since importing one may hang or end the process."""

import os
from collections.abc import Sequence
from contextlib import redirect_stderr
from functools import partial
from pathlib import Path

from verify.plugin.loading import Source
from verify.workers.pool import Lost, cores, isolated


def screen(sources: Sequence[Source], timeout: float) -> dict[Source, str]:
    outcomes = isolated([partial(_import, source) for source in sources], cores(), timeout)
    return {
        sources[index]: f"{sources[index].file.name}: on being imported, {outcome.cause}"
        for index, outcome in outcomes
        if isinstance(outcome, Lost)
    }


def _import(source: Source) -> Lost | None:
    try:
        with Path(os.devnull).open("w") as nowhere, redirect_stderr(nowhere):
            source.cases()
    except (Exception, SystemExit):
        pass  # it does no harm: the real import meets it too, and reports it
    except BaseException as error:
        return Lost(f"it raised {type(error).__name__}")
    return None
