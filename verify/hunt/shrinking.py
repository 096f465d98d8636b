"""The problems that are one step simpler than a given one, the largest steps first."""

from collections.abc import Callable, Iterator
from dataclasses import Field, fields, is_dataclass, replace
from typing import Any

from verify.hunt.draft import LINES, Draft, Face, Load
from verify.hunt.writing import face_names, one_digit

SIMPLER_SHAPES = {
    "cylinder": ["wall"],
    "sphere": ["wall", "cylinder"],
    "fin": ["wall"],
    "rectangle": ["wall"],
    "rod": ["wall", "cylinder", "rectangle"],
    "box": ["wall", "rectangle"],
}
SIMPLER_KINDS = {
    "held": ["insulated"],
    "flux": ["insulated", "held"],
    "endless": ["insulated"],
    "convection": ["insulated", "held"],
    "radiation": ["insulated", "held", "convection"],
    "law": ["insulated", "held", "convection"],
}
RENAMED = {"inner": "left", "outer": "right"}


def simpler(draft: Draft) -> Iterator[Draft]:
    """Some are no problem at all, such as one that nothing cools. The hunt passes over those."""
    for shape in SIMPLER_SHAPES.get(draft.shape, ()):
        yield from _reshaped(draft, shape)
    if len(draft.layers) > 1:
        for i in range(len(draft.layers)):
            yield _tidied(replace(draft, layers=draft.layers[:i] + draft.layers[i + 1 :]))
    for plainer in map(_tidied, _changed(draft, _feature_dropped)):
        yield plainer
        yield _driven(plainer)
    for i, face in enumerate(draft.faces):
        for kind in SIMPLER_KINDS.get(face.kind, ()):
            plainer = _with_face(draft, i, _as_kind(face, kind, draft))
            yield _tidied(plainer)
            if face.kind != "held":  # or one held face would only replace another
                yield _tidied(_driven(plainer))
    yield _rounded(draft)
    yield from _changed(draft, _number_rounded)


def _with_face(draft: Draft, i: int, face: Face) -> Draft:
    return replace(draft, faces=(*draft.faces[:i], face, *draft.faces[i + 1 :]))


def _as_kind(face: Face, kind: str, draft: Draft) -> Face:
    T = face.T if face.T.value else Load(draft.T_start + 100, face.inflow.course)
    if kind == "convection":
        return replace(face, kind=kind, h=face.h or 100.0, emissivity=0.0)
    return Face(face.name, kind, T) if kind == "held" else Face(face.name, kind)


def _driven(draft: Draft) -> Draft:
    """With its first insulated face held, for when what was taken away was the only load."""
    for i, face in enumerate(draft.faces):
        if face.kind == "insulated" and face.name != "side":
            hottest = max(draft.T_start, *(each.T.value for each in draft.faces))
            return _with_face(draft, i, Face(face.name, "held", Load(hottest + 100)))
    return draft


def _reshaped(draft: Draft, shape: str) -> Iterator[Draft]:
    """Once for each pair of opposite faces that could be kept."""
    faces = {RENAMED.get(face.name, face.name): face for face in draft.faces}
    bore = draft.bore if shape == "cylinder" else 0.0
    outline = replace(draft, shape=shape, diameter=0.0, bore=bore)
    pairs: list[tuple[str, ...]] = [("left", "right"), ("bottom", "top"), ("back", "front")]
    if shape in LINES:
        outline = replace(outline, widths=(), orthotropy=0.0, cross=0.0, skew=0.0, patch=0.0)
        choices = [pair for pair in pairs if pair[1] in faces]
    else:
        outline = replace(outline, widths=draft.widths[:1])
        choices = [pairs[0] + other for other in pairs[1:] if other[1] in faces]
    names = face_names(outline)
    for choice in choices:
        kept = zip(names, choice[-len(names) :], strict=True)  # a solid has no inner face
        chosen = [replace(faces.get(old, Face("", "insulated")), name=new) for new, old in kept]
        reshaped = _tidied(replace(outline, faces=tuple(chosen)))
        yield reshaped
        yield _driven(reshaped)


def _feature_dropped(field: Field[Any], value: Any) -> Iterator[Any]:
    if "feature" in field.metadata and value != field.default:
        yield field.default


def _number_rounded(field: Field[Any], value: Any) -> Iterator[Any]:
    if isinstance(value, float):
        yield _rounded(value)


def _changed(part: Any, steps: Callable[[Field[Any], Any], Iterator[Any]]) -> Iterator[Any]:
    """Copies in which one field, at any depth, has taken one of its steps."""
    if isinstance(part, tuple):
        for i, item in enumerate(part):
            for new in _changed(item, steps):
                yield (*part[:i], new, *part[i + 1 :])
    elif is_dataclass(part) and not isinstance(part, type):
        for field in fields(part):
            value = getattr(part, field.name)
            for new in (*steps(field, value), *_changed(value, steps)):
                yield replace(part, **{field.name: new})


def _rounded(part: Any) -> Any:
    """With every number, at any depth, rounded to one digit."""
    if isinstance(part, tuple):
        return tuple(map(_rounded, part))
    if is_dataclass(part) and not isinstance(part, type):
        return replace(part, **{name: _rounded(value) for name, value in vars(part).items()})
    return one_digit(part) if isinstance(part, float) else part


def _tidied(draft: Draft) -> Draft:
    """Without what has lost its meaning, so that it is not counted as a feature."""
    first = replace(draft.layers[0], contact=0.0, heater=None, warmer=0.0)
    faces = tuple(face for face in draft.faces if face.name in face_names(draft))
    element = draft.element if draft.in_2d or draft.widths else draft.element.replace("Q", "P")
    return replace(draft, layers=(first, *draft.layers[1:]), faces=faces, element=element)
