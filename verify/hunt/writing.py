"""A draft as the text of a case file. The hunt runs that very text, so the file shows what it saw."""

import re
from collections.abc import Iterator
from itertools import count, pairwise
from math import pi, sqrt
from pathlib import Path

from verify.hunt.draft import LINES, Draft, Face, Layer, Load

SPECIFIC_HEAT = 1000
REGIONS = "ABCD"
AXES = {"cylinder": "r", "sphere": "r", "rectangle": "xy", "rod": "rz", "box": "xyz"}
IMPORTABLE = """BoundaryLaw Contact Convection Endless FixedTemperature Heater HeatFlux
    Material Model Problem Radiation Table case exact shapes"""


def face_names(draft: Draft) -> list[str]:
    radial = ["inner", "outer"] if draft.bore else ["outer"]
    return {
        "wall": ["left", "right"],
        "fin": ["left", "right", "side"],
        "rectangle": ["left", "right", "bottom", "top"],
        "rod": [*radial, "bottom", "top"],
        "box": ["left", "right", "bottom", "top", "back", "front"],
    }.get(draft.shape, radial)


def case_file(draft: Draft, id: str, about: str = "A problem that the hunt drew.") -> str:
    writer = Writer(draft)
    if draft.manufactured:
        call, parts = "exact.manufactured", writer.manufactured()
    else:
        call, parts = "Problem", writer.stated()
    arguments = "".join(f"        {part},\n" for part in parts)
    model = "Model.solved(problem).in_2d()" if draft.in_2d else "Model.solved(problem)"
    body = f"    problem = {call}(\n{arguments}    )\n    return {model}\n"
    text = f'@case("{id}")\ndef found() -> Model:\n{body}'
    names = ", ".join(name for name in IMPORTABLE.split() if re.search(rf"\b{name}\b", text))
    numpy = "import numpy as np\n\n" if "np." in text else ""
    return f'"""{about}"""\n\n{numpy}from verify import {names}\n\n\n{text}'


def saved(draft: Draft, folder: Path, id: str) -> Path:
    """An earlier file of that name is left alone, unless it holds the same."""
    text = case_file(draft, id, f"The smallest problem of a hunt: {draft.needs}.")
    folder.mkdir(parents=True, exist_ok=True)
    stem = id.replace("-", "_")
    for copy in count(1):
        file = folder / (f"{stem}.py" if copy == 1 else f"{stem}_{copy}.py")
        if not file.exists():
            file.write_text(text, encoding="utf-8")
        if file.read_bytes().replace(b"\r\n", b"\n") == text.encode():
            break
    return file


def one_digit(value: float) -> float:
    return float(f"{value:.1g}")


def _n(value: float) -> str:
    """A number, as the file has it."""
    return f"{value:.6g}"


def _listed(items: list[str], brackets: str = "[]") -> str:
    if len(items) < 2:
        return brackets[0] + "".join(items) + brackets[1]
    lines = "".join(f"            {item},\n" for item in items)
    return f"{brackets[0]}\n{lines}        {brackets[1]}"


def _mapped(texts: dict[str, str]) -> str:
    return "{" + ", ".join(f'"{name}": {text}' for name, text in texts.items()) + "}"


class Writer:
    def __init__(self, draft: Draft) -> None:
        self.draft, self.axes = draft, AXES.get(draft.shape, "x")
        self.regions = list(REGIONS[: len(draft.layers)])
        self.thicknesses = [layer.thickness for layer in draft.layers]
        if any(face.kind == "endless" for face in draft.faces):  # cut off where nothing arrives
            last = draft.layers[-1]
            depth = 14 * sqrt(last.k / (last.density * SPECIFIC_HEAT) * draft.duration)
            self.thicknesses[-1] = max(last.thickness, float(f"{depth:.2g}"))

    def stated(self) -> Iterator[str]:
        draft, layers = self.draft, dict(zip(self.regions, self.draft.layers, strict=True))
        yield self.body()
        materials = [f'"{name}": {self.material(layer)}' for name, layer in layers.items()]
        yield _listed(materials, "{}") if len(layers) > 1 else self.material(draft.layers[0])
        yield _listed(list(self.conditions()))
        if interfaces := list(self.interfaces()):
            yield f"interfaces={_listed(interfaces)}"
        if draft.duration:
            starts = {name: self.T(draft.T_start + la.warmer) for name, la in layers.items()}
            yield f"T_initial={starts['A'] if len({*starts.values()}) == 1 else _mapped(starts)}"
        yield from self.settings()

    def manufactured(self) -> Iterator[str]:
        """A wave along each axis, which is even about r = 0, and swings in time."""
        draft, waves = self.draft, []
        for axis, extent in zip(self.axes, [*draft.widths, sum(self.thicknesses)], strict=True):
            phase = "" if axis == "r" else " - 0.5"
            waves.append(f"cos({_n(one_digit(2 / extent))} * {axis}{phase})")
        if draft.duration:
            waves.append(f"cos({_n(one_digit(3 / draft.duration))} * t)")
        yield f'"{self.T(draft.T_start + 100)} + {_n(draft.manufactured)} * {" * ".join(waves)}"'
        yield self.body()
        yield self.material(draft.layers[0])
        yield _listed(list(self.conditions()))
        yield from self.settings()

    def settings(self) -> Iterator[str]:
        if self.draft.duration:
            yield f"duration={_n(self.draft.duration)}"
        if self.draft.is_celsius:
            yield 'scale="°C"'

    def T(self, kelvin: float) -> str:
        """In the draft's scale. The shift is not 273.15, so that the numbers stay round."""
        return _n(kelvin - 270 if self.draft.is_celsius else kelvin)

    def load(self, load: Load, *, is_temperature: bool = False) -> str:
        """It starts from rest, unless it is constant or a pulse."""
        write, rest = (self.T, self.draft.T_start) if is_temperature else (_n, 0.0)
        duration = self.draft.duration
        full, none, middle = write(load.value), write(rest), _n(duration / 2)
        if not load.course or not duration:
            return full
        if load.course == "ramp":
            return f"Table(t=[0, {middle}], values=[{none}, {full}])"
        if load.course == "pulse":
            return f"Table(t=[{middle}, {middle}], values=[{full}, {none}])"
        rate = one_digit(2 * pi / duration)
        return f"lambda t: {none} + {_n(load.value - rest)} * np.sin({_n(rate)} * t)"

    def body(self) -> str:
        draft = self.draft
        start = f", start={_n(draft.bore)}" if draft.bore else ""
        if draft.shape in LINES:
            lengths = dict(zip(self.regions, map(_n, self.thicknesses), strict=True))
            layers = _mapped(lengths) if len(lengths) > 1 else lengths["A"]
            if draft.shape == "fin":
                return f"shapes.pin({layers}, diameter={_n(draft.diameter)})"
            return f"shapes.{draft.shape}({layers}{start})"
        if len(self.regions) > 1 or draft.patch:
            return self.tiled()
        extents = [draft.bore + draft.widths[0], *draft.widths[1:], self.thicknesses[0]]
        return f"shapes.{draft.shape}({', '.join(map(_n, extents))}{start})"

    def tiled(self) -> str:
        """A patch covers the first third of the top."""
        draft, first, last = self.draft, self.axes[0], self.axes[-1]
        edge = draft.bore + one_digit(draft.widths[0] / 3)
        low, high = draft.bore, draft.bore + draft.widths[0]
        breaks = [[low, edge, high] if draft.patch else [low, high]]
        breaks += [[0, width] for width in draft.widths[1:]]
        breaks.append([sum(self.thicknesses[:i]) for i in range(len(self.regions) + 1)])
        lists = [f"[{', '.join(map(_n, along))}]" for along in breaks]
        parts, centre = [_mapped(dict(zip(self.axes, lists, strict=True)))], ", ".join(self.axes)
        if len(self.regions) > 1:
            parts.append(f'region=lambda {centre}: "A" if {last} < {_n(breaks[-1][1])} else "B"')
        if draft.patch:
            on_patch = f"{first} < {_n(edge)} and {last} == {_n(breaks[-1][-1])}"
            parts.append(f'boundary=lambda {centre}: "patch" if {on_patch} else None')
        return f"shapes.tiled{_listed(parts, '()')}"

    def material(self, layer: Layer) -> str:
        parts = [self.conductivity(layer)]
        if self.draft.duration:
            parts += [_n(layer.density), _n(SPECIFIC_HEAT)]
        if layer.perfusion:
            steady = f"{_n(layer.generation.value)} + " if layer.generation else ""
            cooling = f"{_n(layer.perfusion)} * ({self.T(self.draft.T_start)} - T)"
            parts.append(f"generation=lambda T: {steady}{cooling}")
        elif layer.generation:
            parts.append(f"generation={self.load(layer.generation)}")
        return f"Material({', '.join(parts)})"

    def conductivity(self, layer: Layer) -> str:
        draft = self.draft

        def entry(share: float) -> str:
            k = _n(share * layer.k)
            if not layer.k_slope or not share:
                return k
            return f"lambda T: {k} * (1 + {_n(layer.k_slope)} * (T - {self.T(300)}))"

        if len(self.axes) == 1 or not (draft.orthotropy or draft.cross or draft.skew):
            return entry(1)
        shares = [[float(i == j) for j in range(len(self.axes))] for i in range(len(self.axes))]
        shares[0][0] = draft.orthotropy or 1
        shares[0][1], shares[1][0] = draft.cross + draft.skew, draft.cross - draft.skew
        return "[" + ", ".join(f"[{', '.join(map(entry, row))}]" for row in shares) + "]"

    def conditions(self) -> Iterator[str]:
        if self.draft.patch:
            yield f'HeatFlux("patch", {_n(self.draft.patch)})'
        for face in self.draft.faces:
            if face.kind == "insulated":
                continue
            names = [face.name]
            if face.name == "side" and len(self.regions) > 1:
                names = [f"{region}_side" for region in self.regions]
            kind, *data = self.condition(face)
            for name in names:
                arguments = ", ".join([f'"{name}"', *data])
                yield f"{kind}({arguments})"

    def condition(self, face: Face) -> list[str]:
        """Its class and its data. A manufactured solution derives the values that are left out."""
        T, is_stated = self.load(face.T, is_temperature=True), not self.draft.manufactured
        absorbed = [f"absorbed={_n(face.absorbed)}"] if face.absorbed and is_stated else []
        match face.kind:
            case "held":
                return ["FixedTemperature", T] if is_stated else ["FixedTemperature"]
            case "flux":
                return ["HeatFlux", self.load(face.inflow)] if is_stated else ["HeatFlux"]
            case "convection":
                return ["Convection", _n(face.h), T, *absorbed]
            case "radiation":
                cooling = [f"h={_n(face.h)}"] if face.h else []
                return ["Radiation", _n(face.emissivity), T, *cooling, *absorbed]
            case "law":
                law = f"lambda T: {_n(face.h)} * ((T - {T}) + (T - {T}) ** 3 / 1e4)"
                return ["BoundaryLaw", law, T, *absorbed]
        return ["Endless"]

    def interfaces(self) -> Iterator[str]:
        for (before, name), layer in zip(
            pairwise(self.regions), self.draft.layers[1:], strict=True
        ):
            if layer.contact:
                yield f'Contact("{before}", "{name}", {_n(layer.contact)})'
            elif layer.heater:
                yield f'Heater("{before}", "{name}", {self.load(layer.heater)})'
