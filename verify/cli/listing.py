"""The `list` command."""

import json
import re
import shutil
import sys
from collections.abc import Sequence
from pathlib import Path

import click

from verify.cli.options import cases_option, catalogue, json_option, tag_option
from verify.cli.progress import say
from verify.errors import InputError
from verify.plugin.catalogue import select
from verify.plugin.definition import Case

LONGEST_TITLE = 64


@click.command("list")
@click.argument("words", nargs=-1, metavar="[WORD]...")
@tag_option
@cases_option
@json_option
def list_cases(
    words: tuple[str, ...], tags: tuple[str, ...], paths: tuple[Path, ...], as_json: bool
) -> int:
    """List the cases: all, or those that have every WORD in their id, title, tags or source."""
    entries = select(catalogue(paths), (), tags)
    loaded = [entry.case for entry in entries if entry.case]
    cases = _matching(loaded, " ".join(words).casefold().split())
    faults = [entry.fault for entry in entries if entry.fault]
    if as_json:
        listed = [{"id": case.id, "tags": case.tags, "title": case.title} for case in cases]
        click.echo(json.dumps(listed, indent=2))
    elif cases:
        say(_table(cases))
    elif not faults:
        raise InputError(f"no case has the words '{' '.join(words)}'")
    for fault in faults:
        click.echo(f"heat-verify: cannot load {fault}", err=True)
    return 1 if faults else 0


def _matching(cases: Sequence[Case], words: Sequence[str]) -> list[Case]:
    """Whole words are tried first, then parts of words, and then the cases' statements.

    "exam" is also part of "example", and a statement mentions much in passing.
    """
    names = {c: " ".join([c.id, c.title, c.source, *c.tags]).casefold() for c in cases}
    whole_words = {case: re.findall(r"\w+", names[case]) for case in cases}
    statements = {case: f"{names[case]} {case.description.casefold()}" for case in cases}
    for searched in whole_words, names, statements:
        if found := [case for case in cases if all(word in searched[case] for word in words)]:
            return found
    return []


def _table(cases: Sequence[Case]) -> str:
    """A script gets every character and no heading, and a terminal gets lines that fit it."""
    from verify.report.summary import aligned

    rows = [[case.id, case.title, ", ".join(case.tags)] for case in cases]
    if not sys.stdout.isatty():
        return aligned([["", "", ""], *rows]).partition("\n")[2]
    rows = [[id, _within(title, LONGEST_TITLE), tags] for id, title, tags in rows]
    lines = aligned([["case", "title", "tags"], *rows]).splitlines()
    return "\n".join(_within(line, shutil.get_terminal_size().columns) for line in lines)


def _within(text: str, width: int) -> str:
    return text if len(text) <= width else text[: width - 1] + "…"
