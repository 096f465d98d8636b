"""The `list` command."""

import json
from pathlib import Path

import click

from verify.cli.options import cases_option, catalogue, json_option, tag_option
from verify.plugin.catalogue import select


@click.command("list")
@tag_option
@cases_option
@json_option
def list_cases(tags: tuple[str, ...], paths: tuple[Path, ...], as_json: bool) -> int:
    """List the cases, with their tags."""
    entries = select(catalogue(paths), (), tags)
    cases = [entry.case for entry in entries if entry.case]
    if as_json:
        listed = [{"id": case.id, "tags": case.tags, "title": case.title} for case in cases]
        click.echo(json.dumps(listed, indent=2))
    else:
        width = max((len(case.id) for case in cases), default=0)
        for case in cases:
            click.echo(f"{case.id:{width}}  {case.title}  [{', '.join(case.tags)}]")
    faults = [entry.fault for entry in entries if entry.fault]
    for fault in faults:
        click.echo(f"heat-verify: cannot load {fault}", err=True)
    return 1 if faults else 0
