"""Programs' own reports, rewritten as plain tables. Every line keeps its number, for messages."""

import re
from pathlib import Path

from verify.errors import InputError
from verify.tables.numerals import looks_numeric

_FLUENT_LABELS = re.compile(r'^[ \t]*\(labels[ \t]+(".*")[ \t]*\)', re.MULTILINE)
_FLUENT_REPORT = re.compile(r'^\(("(?:Time Step|Iteration)".*)\)', re.MULTILINE)
_APDL_NAMES = {"S": "distance", "XG": "x", "YG": "y", "ZG": "z"}
_ABAQUS_FRAME = re.compile(r"Increment +\d+: Step Time = *(\S+)")
_ABAQUS_NAME = re.compile(r"(?:Node|Element) Label|Int Pt|\S+")
_ABAQUS_TABLE = "Field Output reported at"


def as_plain_table(text: str) -> str:
    report = text.replace("\xa0", " ")  # one copied from a web page has no-break spaces
    opening = report[:2000]
    if _FLUENT_LABELS.search(opening):
        return _fluent_xy(report)
    if "Field Output Report" in opening and _ABAQUS_TABLE in report:
        return _abaqus_report(report)
    if header := re.search(r"(?im)^.*ODB Name.*", opening):  # each appended report repeats it
        return report[: header.end()] + report[header.end() :].replace(header[0], "")
    if "PATH VARIABLE SUMMARY" in opening:
        return _apdl_path(report)
    if names := _FLUENT_REPORT.search(opening):
        return report.replace(names[0], names[1], 1)
    return text  # in any other table, a no-break space may part thousands


def names_in_file_name(path: Path, text: str) -> list[str]:
    """OpenFOAM's line_T.xy has no header. It holds a distance or a point, and then T."""
    first = text[:2000].lstrip().partition("\n")[0].split()
    if re.search(r"_T\.(?i:xy)$", path.name) and all(map(looks_numeric, first)):
        if len(first) == 2:
            return ["distance", "T"]
        if len(first) == 4 and path.name.count("_") < 3:  # a_b_c_T.xy may hold three fields
            return ["x", "y", "z", "T"]
    return []


def _fluent_xy(text: str) -> str:
    """The curves, one after another, under the labels of the axes."""
    if text.count("((") != len(re.findall(r"(?m)^[ \t]*\)", text)):
        raise InputError("the file is cut short: a curve has no closing bracket")
    if len(set(_FLUENT_LABELS.findall(text))) > 1:
        raise InputError("the file holds plots of different quantities; write one to a file")
    return re.sub(r"(?m)^[ \t]*[()].*", "", _FLUENT_LABELS.sub(r"\1", text, count=1))


def _apdl_path(text: str) -> str:
    """ANSYS's PRPATH repeats its titles and its header on every page."""
    lines, header = [], ""
    for number, line in enumerate(text.split("\n"), start=1):
        words, kept = line.split(), ""
        if words[:1] == ["S"]:
            names = " ".join(_APDL_NAMES.get(word, word) for word in words)
            if header not in ("", names):
                raise InputError(f"line {number} starts a table with other columns; print only one")
            if not header:
                kept = header = names
        elif header and re.match(r"\s*-?\d*\.\d", line):
            kept = re.sub(r"(?<=\d)-(?=\d*\.)", " -", line)  # a sign may fill the gap
        lines.append(kept)
    return "\n".join(lines)


def _abaqus_report(text: str) -> str:
    """The tables of all parts and frames as one, with the frame's time in a further column."""
    _require_one_step(re.findall(r"(?m)^[ \t]*Step: *(.*)", text))
    lines, header, time = [], "", ""
    place = "between tables"
    for number, line in enumerate(text.split("\n"), start=1):
        words, kept = line.split(), ""
        if frame := _ABAQUS_FRAME.search(line):
            time = frame[1]
        elif _ABAQUS_TABLE in line:
            place = "above the header"
        elif place == "above the header" and words[:1] in (["Node"], ["Element"]):
            names = "\t".join(_ABAQUS_NAME.findall(line) + (["time"] if time else []))
            if header not in ("", names):
                raise InputError(
                    f"line {number} starts a table with other columns; "
                    "report all the variables in a single table, to a new file"
                )
            if not header:
                kept = header = names
            place = "in the header"
        elif place == "in the header" and line.strip().startswith("---"):
            place = "in the rows"
        elif place == "in the rows" and words:
            if words[0] in ("Minimum", "Maximum", "Total") or words[0].startswith("***"):
                place = "between tables"
            else:
                kept = "\t".join([*words, time]).strip()
        lines.append(kept)
    return "\n".join(lines)


def with_step_times(headers: list[str], columns: list[str]) -> tuple[list[str], list[str]]:
    """Abaqus's CSV states the time within the text of a frame. A column has a cell to a line."""
    for place, column in enumerate(columns):
        if _ABAQUS_FRAME.match(column):
            named = dict(zip(map(str.casefold, headers), columns, strict=True))
            _require_one_step(named.get("step", "").split("\n"))
            return (
                [*headers[:place], "time", *headers[place + 1 :]],
                [*columns[:place], _ABAQUS_FRAME.sub(r"\1", column), *columns[place + 1 :]],
            )
    return headers, columns


def _require_one_step(steps: list[str]) -> None:
    if len(names := dict.fromkeys(map(str.strip, steps))) > 1:
        raise InputError(
            f"the report holds the steps {', '.join(names)}, whose times each start from 0; "
            "write one step to a new file"
        )
