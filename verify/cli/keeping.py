"""The files that are kept of a run, beside its report: a small baseline, and a quality record."""

from collections.abc import Collection
from dataclasses import dataclass
from pathlib import Path

import click

from verify.cli.options import together
from verify.errors import InputError
from verify.result import RunResult

keeping_options = together(
    click.option(
        "--save-baseline",
        type=Path,
        metavar="FILE.json",
        help="Write a baseline that is small enough to commit.",
    ),
    click.option(
        "--record",
        type=Path,
        metavar="FILE.html",
        help="Write the whole run as one printable file.",
    ),
    click.option("--by", metavar="NAME", help="Who ran it, for the record."),
)


@dataclass(frozen=True)
class Keeping:
    baseline: Path | None = None
    record: Path | None = None
    by: str | None = None

    def require_room(self, out: Path, ids: Collection[str]) -> None:
        """Now, and not after a long run."""
        from verify.report.folder import require_replaceable

        wanted = [("--save-baseline", self.baseline, ".json"), ("--record", self.record, ".html")]
        for option, path, suffix in wanted:
            if path is None:
                continue
            if path.suffix != suffix:
                raise InputError(f"{option} takes a file whose name ends in {suffix}, not '{path}'")
            is_in_report = path.parent.resolve() == out.resolve()
            if is_in_report and (
                path.name.partition(".")[0] in ("results", "index") or path.stem in ids
            ):
                raise InputError(f"{option} {path} would replace a file of the report")
            require_replaceable(path)

    def sign(self, run: RunResult) -> None:
        if self.by:
            run.settings["by"] = self.by

    def write(self, run: RunResult) -> None:
        from verify.cli.progress import say
        from verify.report import dump_baseline, render_record
        from verify.report.folder import write_alone

        for path, make in (self.baseline, dump_baseline), (self.record, render_record):
            if path:
                write_alone(path, make(run))
                say(f"Wrote {path}")
