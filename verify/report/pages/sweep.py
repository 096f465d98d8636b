"""A sweep's page, and the page of maps that goes with a run."""

from collections import Counter
from collections.abc import Iterator, Sequence

from verify.report import page as p
from verify.report.figures.canvas import COLOURS
from verify.report.figures.sweep import Curves, curves_image, map_image, titled
from verify.report.pages import parts
from verify.report.pages.parts import left, remark, right, section, verdict_badge
from verify.report.sweep_table import TABLE
from verify.report.text import counted, number, scientific, sentence
from verify.result import PASSING, CaseResult, ErrorMap, Point, RunResult, Sweep, SweepAxis, points

Row = tuple[Point, CaseResult]

_QUANTITIES_IN_TABLE = 3
_ABOUT_MAPS = (
    "Colours give the error of the shortcut against the full solution, interpolated between "
    "the points of a grid. The dashed line is where its rule of thumb ends."
)


def shown(value: float | str, unit: str = "") -> str:
    text = value if isinstance(value, str) else f"{value:.6g}"
    return f"{text} {unit}".strip()


def label(point: Point, axes: Sequence[SweepAxis]) -> str:
    return ", ".join(f"{axis.name} = {shown(point[axis.name], axis.unit)}" for axis in axes)


def maps_page(run: RunResult) -> p.Page:
    blocks: list[p.Block] = [p.Paragraph(f"{_ABOUT_MAPS} Markers are the cases of this run.")]
    for i, (note, maps) in enumerate(parts.grouped(run.maps, lambda m: m.note).items(), 1):
        blocks += [_map_figure(f"map-{i}", maps, note), _marks(maps[0])]
    stamp = parts.run_stamp(run.created)
    return p.Page("maps", "How wrong the shortcuts are", blocks, parts.NAVIGATION, stamp)


def sweep_page(sweep: Sweep, run: RunResult) -> p.Page:
    rows = list(zip(points(sweep.axes), run.cases, strict=True))
    about = f"{_ABOUT_MAPS} A map is blank where the shortcut or the case gives no answer."
    maps = [p.Paragraph(about), _map_figure("map", run.maps)] if run.maps else []
    blocks = [
        _headline(run),
        *section("Points that do not pass", *_failures(sweep.axes, rows)),
        *section("Parameters", _parameters(sweep, run.cases)),
        *section("Quantities", *_plots(sweep.axes, rows)),
        *section("Errors of the shortcuts", *maps),
        *section("Points", *_points(sweep.axes, rows)),
    ]
    return p.Page("index", f"Sweep of {sweep.case}", blocks, (), parts.run_stamp(run.created))


def _map_figure(name: str, maps: Sequence[ErrorMap], caption: str = "") -> p.Block:
    return p.Figure([map_image(f"{name}-{i}", data) for i, data in enumerate(maps, 1)], caption)


def _marks(data: ErrorMap) -> p.Block:
    rows: list[list[p.Inline]] = [
        [p.PageLink(mark.label, mark.label), number(mark.x, 3), number(mark.y, 3)]
        for mark in data.marks
    ]
    return p.Table([*left("Case"), *right(data.x.name, data.y.name)], rows)


def _headline(run: RunResult) -> p.Block:
    counts = Counter(case.verdict for case in run.cases)
    verified = sum(count for verdict, count in counts.items() if verdict in PASSING)
    headline = f"{verified} of {counted(len(run.cases), 'point')} verified."
    tally = [f"{count}\xa0{verdict}" for verdict, count in counts.most_common()]
    return parts.headline(run.verdict, headline, parts.joined([run.cases[0].title, *tally], " · "))


def _failures(axes: Sequence[SweepAxis], rows: Sequence[Row]) -> list[p.Block]:
    found = parts.bullets(
        [verdict_badge(case.verdict), f" {label(point, axes)}: {sentence(case.reason)}"]
        for point, case in rows
        if case.verdict not in PASSING
    )
    advice = remark([p.Code("run CASE --set NAME=VALUE"), " gives a point's full report."])
    return [*found, advice] if found else []


def _parameters(sweep: Sweep, cases: Sequence[CaseResult]) -> p.Block:
    swept: dict[str, p.Inline] = {
        axis.name: p.Styled("strong", ", ".join(map(shown, axis.values))) for axis in sweep.axes
    }
    declared = {name: value for case in cases for name, value in case.parameters.items()}
    rows: list[list[p.Inline]] = [
        [p.Code(name), swept.get(name, shown(v.value)), v.unit, v.about]
        for name, v in sorted(declared.items(), key=lambda item: item[0] not in swept)
    ]
    return parts.table(left("Name", "Values", "Unit", "Meaning"), rows)


def _plots(axes: Sequence[SweepAxis], rows: Sequence[Row]) -> list[p.Block]:
    """Against the parameter with the most values, with a curve for each setting of the others."""
    numeric = [axis for axis in axes if not isinstance(axis.values[0], str)]
    if not numeric or not _units(rows):
        return []
    along = max(numeric, key=lambda axis: len(axis.values))
    others = [axis for axis in axes if axis is not along and len(axis.values) > 1]
    groups = parts.grouped(rows, lambda row: label(row[0], others))
    names, note = list(groups), "Lines join the exact values, and markers are the numerical ones."
    if len(names) > COLOURS:
        note += f" {COLOURS} of the {len(names)} curves are drawn."
        names = [names[i * (len(names) - 1) // (COLOURS - 1)] for i in range(COLOURS)]
    drawn = {name: groups[name] for name in names}
    images = [
        curves_image(f"plot-{i}", title, y_label, along, curves)
        for i, (title, y_label, curves) in enumerate(_curves(drawn, along.name, _units(rows)), 1)
    ]
    return [p.Figure(images, note)]


def _curves(
    groups: dict[str, list[Row]], along: str, units: dict[str, str]
) -> Iterator[tuple[str, str, Curves]]:
    def values(case: CaseResult, name: str) -> tuple[float | None, float | None]:
        found = case.quantities.get(name)
        return (found.exact, found.numeric) if found else (None, None)

    for name, unit in units.items():
        curves = {
            key: [(float(point[along]), *values(case, name)) for point, case in rows]
            for key, rows in groups.items()
        }
        yield name, titled(name, unit), curves


def _units(rows: Sequence[Row]) -> dict[str, str]:
    """Of each quantity, with the formulas last."""
    found = {name: q for _, case in rows for name, q in case.quantities.items()}
    return {n: found[n].unit for n in sorted(found, key=lambda n: found[n].basis == "formula")}


def _points(axes: Sequence[SweepAxis], rows: Sequence[Row]) -> list[p.Block]:
    units = dict(list(_units(rows).items())[:_QUANTITIES_IN_TABLE])
    columns = [
        *right(*(titled(axis.name, axis.unit) for axis in axes)),
        *left("Verdict"),
        *right(*(titled(name, unit) for name, unit in units.items()), "Largest error"),
    ]
    cells: list[list[p.Inline]] = [
        [
            *map(shown, point.values()),
            verdict_badge(case.verdict),
            *(number(q.exact, 6) if (q := case.quantities.get(name)) else "" for name in units),
            scientific(_largest_error(case)),
        ]
        for point, case in rows
    ]
    note = "The error is the largest of any quantity, numerical against exact. "
    return [parts.table(columns, cells), remark([note, p.Link(TABLE, TABLE), " has every value."])]


def _largest_error(case: CaseResult) -> float | None:
    return max((q.error for q in case.quantities.values() if q.error is not None), default=None)
