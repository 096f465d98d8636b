"""Trying strangers' files in a worker first, since importing one may hang or end the process."""

import os
from collections.abc import Sequence
from contextlib import redirect_stderr, suppress
from functools import partial
from pathlib import Path

from verify.plugin.loading import Source
from verify.run.pool import Lost, cores, isolated


def screen(sources: Sequence[Source], timeout: float) -> dict[Source, str]:
    outcomes = isolated([partial(_import, source) for source in sources], cores(), timeout)
    return {
        sources[index]: f"{sources[index].file.name}: on being imported, {outcome.cause}"
        for index, outcome in outcomes
        if isinstance(outcome, Lost)
    }


def _import(source: Source) -> None:
    # An exception does no harm: the real import meets it too, and reports it.
    with (
        Path(os.devnull).open("w") as nowhere,
        redirect_stderr(nowhere),
        suppress(Exception, SystemExit),
    ):
        source.cases()
