"""The syntax of an Abaqus or CalculiX input file: keywords, each with options and lines of data."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path

from verify.errors import InputError
from verify.files.source import beside
from verify.tables.text import read_text

MAX_INCLUDES = 1000


@dataclass
class Card:
    keyword: str  # in lower case and without spaces, as are the names of the options
    options: dict[str, str]
    place: str  # for messages
    lines: list[str] = field(default_factory=list)

    def option(self, name: str) -> str:
        if not self.options.get(name):
            raise self.error(f"needs {name.upper()}=")
        return self.options[name]

    def rows(self) -> Iterator[list[str]]:
        return map(fields, self.lines)

    def error(self, complaint: str) -> InputError:
        return InputError(f"*{self.keyword.upper()} at {self.place} {complaint}")

    def integers(self, texts: list[str]) -> list[int]:
        try:
            return [int(text) for text in texts]
        except ValueError:
            raise self.error(f"has '{', '.join(texts)}' where whole numbers are due") from None

    def reals(self, texts: list[str]) -> list[float]:
        try:
            return [float(text.lower().replace("d", "e") or 0) for text in texts]
        except ValueError:
            raise self.error(f"has '{', '.join(texts)}' where numbers are due") from None


def fields(line: str) -> list[str]:
    return [text.strip(' \t"') for text in line.rstrip(", \t").split(",")]


def read_cards(path: Path) -> list[Card]:
    cards: list[Card] = []
    for file, number, line in _lines(path, (), []):
        if line.startswith("*"):
            where = f"line {number}" if file == path else f"line {number} of {file.name}"
            cards.append(_card(line, where))
        elif cards:
            cards[-1].lines.append(line)
    return cards


def _card(line: str, place: str) -> Card:
    keyword, *options = fields(line[1:])
    pairs = (option.partition("=") for option in options)
    return Card(_key(keyword), {_key(name): value.strip(' \t"') for name, _, value in pairs}, place)


def _key(text: str) -> str:
    return "".join(text.lower().split())


def _lines(
    path: Path, including: tuple[Path, ...], opened: list[Path]
) -> Iterator[tuple[Path, int, str]]:
    """The lines that count, with those of other files where they are called for."""
    if path.resolve() in including:
        raise InputError(f"{path.name} includes itself")
    opened.append(path)
    if len(opened) > MAX_INCLUDES:
        raise InputError(f"the deck includes over {MAX_INCLUDES} files, counting repeats")
    for number, line in _statements(read_text(path)):
        card = _card(line, f"line {number} of {path.name}") if line.startswith("*") else None
        if not card or card.keyword != "include":
            yield path, number, line
        if card and card.keyword in ("include", "node", "element") and "input" in card.options:
            other = beside(path, card.option("input"))
            yield from _lines(other, (*including, path.resolve()), opened)


def _statements(text: str) -> list[tuple[int, str]]:
    """Numbered lines without comments and blanks, and with each keyword's options on one line."""
    statements: list[tuple[int, str]] = []
    unfinished = False
    for number, line in enumerate(map(str.strip, text.split("\n")), start=1):
        if not line.strip(", \t") or line.startswith("**"):
            continue
        # Some writers end a keyword line with a comma though no option follows.
        if unfinished and not line.startswith("*") and ("=" in line or _is_flag(line)):
            number, start = statements.pop()
            line = start + line
        statements.append((number, line))
        unfinished = line.startswith("*") and line.endswith(",")
    return statements


def _is_flag(line: str) -> bool:
    return _key(fields(line)[0]) in ("generate", "internal", "unsorted")
