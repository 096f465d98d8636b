"""A problem as a textbook would draw it."""

import re
from textwrap import wrap

from verify.report.figures.canvas import LINE, Box, Canvas, shortened, text_width
from verify.report.figures.labels import Area, Label
from verify.report.figures.layout import LAYOUTS, Layout, Solid, metres
from verify.report.figures.symbols import DEPTH, Line, length, mark, mark_point, points_along
from verify.report.page import Image
from verify.result.sketch import Part, Sketch

# Warm colours are kept for the regions that generate heat.
_TINTS = {"passive": ("c7", "c5", "c2", "c3", "c0"), "generating": ("c4", "c1")}
_SHAPES = {"section": "two-dimensional body", "solid": "three-dimensional body"}
_PLAIN_NAME = "body"  # the one region of a body that has no layers
_MOST_FACES_OUTLINED = 60
_SPOTS = (0.5, 0.7, 0.3, 0.85, 0.15)  # where along its line a label may point, best first
_BEFORE_UNIT = re.compile(r"(?<=[\d⁰¹²³⁴⁵⁶⁷⁸⁹\]]) (?=[A-Za-z])(?=\S*/)")


def schematic_image(sketch: Sketch) -> Image:
    canvas, layout, tints = Canvas(), LAYOUTS[sketch.shape](sketch), _tints(sketch)
    if isinstance(layout, Solid):
        unlabelled = _draw_solid(canvas, layout, tints)
    else:
        unlabelled = _draw_flat(canvas, layout, tints)
    _key(canvas, unlabelled, tints)
    remarks = [layout.remark, *sketch.notes, "" if layout.is_to_scale else "Not to scale."]
    below = complex(canvas.extent.centre.real, canvas.extent.high.imag)
    letters = max(int(canvas.extent.size.real / 6.5), 56)
    for i, line in enumerate((line for text in remarks for line in wrap(text, letters)), 1):
        canvas.note(below + 1j * LINE * i, line, "middle", "quiet")
    return canvas.image("schematic", _described(sketch))


def _tints(sketch: Sketch) -> dict[str, str]:
    tints: dict[str, str] = {}
    for kind, colours in _TINTS.items():
        alike = [region for region in sketch.regions if region.kind == kind]
        tints |= {region.name: colours[i % len(colours)] for i, region in enumerate(alike)}
    return tints


def _draw_flat(canvas: Canvas, layout: Layout, tints: dict[str, str]) -> list[Part]:
    """Returns the parts whose notes found no room."""
    sketch = layout.sketch
    outlines = {region.name: layout.outlines(region) for region in sketch.regions}
    for name, loops in outlines.items():
        canvas.shapes(loops, f"{tints.get(name)} wash")
        canvas.shapes(loops, "firm")
    marked = [(part, layout.surfaces(part)) for part in (*sketch.boundaries, *sketch.interfaces)]
    for part, lines in marked:
        for line in lines:
            mark(canvas, part.kind, line)
    layout.dimension(canvas)
    unlabelled = [r for r in sketch.regions if not _label_inside(canvas, r, Area(outlines[r.name]))]
    body = Area([loop for loops in outlines.values() for loop in loops])
    for part, lines in marked:
        if not _label_line(canvas, sketch, part, lines, body):
            unlabelled.append(part)
    return unlabelled


def _label_line(canvas: Canvas, sketch: Sketch, part: Part, lines: list[Line], body: Area) -> bool:
    if not lines:
        return False
    line, is_inner = max(lines, key=lambda line: round(length(line))), part in sketch.interfaces
    spots = [points_along(line, [share])[0] for share in _SPOTS]
    if is_inner and sketch.shape in ("wall", "fin"):
        spots = [(line[-1], -1j)]
    return Label(part.name, part.notes).call_out(canvas, spots, body, lead=is_inner)


def _label_inside(canvas: Canvas, region: Part, area: Area) -> bool:
    """Write as much as fits, and tell whether that was all."""
    name = "" if region.name == _PLAIN_NAME else region.name
    narrow = [piece for note in region.notes for piece in _BEFORE_UNIT.split(note)]
    for label in (Label(name, region.notes), Label(name, narrow), Label(name, [])):
        at, clearance = area.roomiest(label.size)
        if clearance >= 2:
            label.write(canvas, at)
            return bool(label.notes)
    return False


def _draw_solid(canvas: Canvas, layout: Solid, tints: dict[str, str]) -> list[Part]:
    sketch = layout.sketch
    faces = [(face, region.name) for region in sketch.regions for face in layout.in_view(region)]
    edge = "firm" if len(faces) <= _MOST_FACES_OUTLINED else "rule"
    for face, name in sorted(faces, key=lambda pair: layout.nearness(pair[0])):
        corners = [layout.at(point) for point in face]
        canvas.shapes([corners], f"hollow {edge}")
        canvas.shapes([corners], f"{tints.get(name)} wash")
    body = Area([canvas.extent.corners])
    layout.dimension(canvas)
    unlabelled = [*sketch.regions, *sketch.interfaces]
    for part in sketch.boundaries:
        if not layout.in_view(part):
            unlabelled.append(Part(name=f"{part.name} (hidden)", kind=part.kind, notes=part.notes))
        elif not _label_face(canvas, layout, part, body):
            unlabelled.append(part)
    return unlabelled


def _label_face(canvas: Canvas, layout: Solid, part: Part, body: Area) -> bool:
    label, outlines = Label(part.name, part.notes), layout.surfaces(part)
    centres = [sum(line) / len(line) for line in outlines]
    middle = sum(centres) / len(centres)
    i = min(range(len(centres)), key=lambda i: abs(centres[i] - middle))
    at, outward = centres[i], layout.outward(layout.in_view(part)[i])
    fits = Area([outlines[i]]).clearance(Box(at - label.size / 2, at + label.size / 2)) > DEPTH
    spots = (at + 50j - 16, at + 50j + 24) if fits else (at - 16j * outward, at + 16j * outward)
    for spot in spots:
        mark_point(canvas, part.kind, spot, outward)
    if fits:
        label.write(canvas, at)
    return fits or label.call_out(canvas, [(at, outward)], body, lead=True)


def _key(canvas: Canvas, parts: list[Part], tints: dict[str, str]) -> None:
    """The notes that are not in the drawing, listed under it."""
    rows = [(part, shortened(part.name, 32), ",  ".join(part.notes)) for part in parts]
    indent = 28 + max((text_width(name, "bold") for _, name, _ in rows), default=0)
    width = indent + max((text_width(notes) for _, _, notes in rows), default=0)
    at = complex(canvas.extent.centre.real - width / 2, canvas.extent.high.imag + LINE)
    for part, name, notes in rows:
        if part.kind in _TINTS:
            swatch = Box(at - 6j, at + 12 + 6j).corners
            canvas.shapes([swatch], f"{tints[part.name]} wash")
            canvas.shapes([swatch], "quiet")
        canvas.text(at + 18, name, style="bold")
        canvas.note(at + indent, notes)
        at += 1j * (LINE + 2)


def _described(sketch: Sketch) -> str:
    spans = ", ".join(f"{n} from {metres(b[0])} to {metres(b[-1])}" for n, b in sketch.axes.items())
    parts = (*sketch.regions, *sketch.boundaries, *sketch.interfaces)
    notes = " ".join(f"{part.name}: {', '.join(part.notes)}." for part in parts)
    return f"Schematic of a {_SHAPES.get(sketch.shape, sketch.shape)}, {spans}. {notes}"
