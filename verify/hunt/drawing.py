"""Seeded random problems: those that `exact.solve` reaches, and manufactured nonlinear ones."""

from dataclasses import replace
from random import Random

from verify.hunt.draft import LINES, SIDELESS, Draft, Face, Layer, Load
from verify.hunt.writing import SPECIFIC_HEAT, face_names

SHAPES = {"wall": 24, "cylinder": 26, "sphere": 20, "fin": 19, "rectangle": 6, "rod": 4, "box": 1}
# How often a draw is a transient, where that is slow to verify.
TRANSIENTS = {"rectangle": 0.12, "rod": 0.12, "box": 0}
COURSES = ("", "ramp", "pulse", "sinusoid")
RISE = 50  # K: about what each load does


def drawn(seed: int, number: int) -> Draft:
    dice = Dice(f"{seed} {number}")
    draft = dice.draft()
    while not _is_worth_solving(draft):
        draft = dice.draft()
    return draft


def _is_worth_solving(draft: Draft) -> bool:
    """Some face fixes the temperature, and something makes heat flow."""
    if not draft.drawn_to:
        return False
    start = {draft.T_start} if draft.duration else set()
    if len(draft.drawn_to | start) > 1 or draft.patch or draft.manufactured:
        return True
    has_flux = any(face.kind == "flux" for face in draft.faces)
    return has_flux or any(layer.generation for layer in draft.layers)


class Dice(Random):
    """The order of the throws, used or not, decides which problem a seed stands for."""

    # Of the draft in hand:
    is_nonlinear: bool
    courses: tuple[str, ...]  # that its loads may take in time
    resistance: float  # across all its layers, in m² K/W

    def chance(self, odds: float) -> bool:
        return self.random() < odds

    def about(self, value: float, decades: float = 0.3) -> float:
        """Within so many decades of the value, to two digits."""
        return float(f"{value * 10 ** self.uniform(-decades, decades):.2g}")

    def load(self, value: float) -> Load:
        return Load(value, self.choice(self.courses))

    def draft(self) -> Draft:
        (shape,) = self.choices(list(SHAPES), list(SHAPES.values()))
        is_line, is_transient = shape in LINES, self.chance(TRANSIENTS.get(shape, 0.35))
        if is_transient:
            self.is_nonlinear = self.chance(0.1) and is_line
        else:
            self.is_nonlinear = self.chance(0.4)
        # Layers with k(T) or a nonlinear face have an exact solution only when steady and in 1-D.
        is_manufactured = self.is_nonlinear and (is_transient or shape not in SIDELESS)
        self.courses = ("",)
        if is_transient and not is_manufactured and is_line and self.chance(0.25):
            self.courses = COURSES
        count = self.choice([1, 1, 2, 2, 3, 4] if is_line else [1, 1, 1, 2])
        if is_manufactured or shape == "box" or (is_transient and not is_line):
            count = 1
        size, k = self.about(0.02, 0.7), self.about(10, 1)
        layers = [
            Layer(self.about(size, 0.5), self.about(k, 1), self.about(2000, 0.5))
            for _ in range(count)
        ]
        self.resistance = sum(layer.thickness / layer.k for layer in layers)
        mass = sum(layer.thickness * layer.density for layer in layers)  # per unit of area
        diffusion_time = self.resistance * SPECIFIC_HEAT * mass
        T_start, bore = float(self.randrange(280, 320)), self.about(size, 0.8)
        has_bore = shape in ("cylinder", "sphere", "rod") and self.chance(0.5)
        diameter, duration = self.about(size / 3), self.about(0.1 * diffusion_time, 1.3)
        amplitude = self.about(RISE)
        draft = Draft(
            shape,
            tuple(layers),
            faces=(),
            T_start=T_start,
            bore=bore if has_bore else 0.0,
            diameter=diameter if shape == "fin" else 0.0,
            duration=duration if is_transient else 0.0,
            manufactured=amplitude if is_manufactured else 0.0,
            is_celsius=self.chance(0.5),
        )
        draft = self.along_a_line(draft) if is_line else self.in_more_dimensions(draft)
        draft = replace(draft, layers=tuple(self.filled(draft, i) for i in range(count)))
        return replace(draft, faces=self.faces(draft))

    def along_a_line(self, draft: Draft) -> Draft:
        if draft.shape != "fin" and not draft.duration and self.chance(0.2):
            return replace(draft, in_2d=True, element=self.choice(["P1", "P2", "Q1", "Q2"]))
        if not draft.duration:
            return draft
        # Quadratic elements need many steps where a scheme loses order.
        is_plain = not self.is_nonlinear and len(self.courses) == 1
        return replace(draft, element=self.choice(["P1", "P2"]) if is_plain else "P1")

    def in_more_dimensions(self, draft: Draft) -> Draft:
        height, is_box = sum(layer.thickness for layer in draft.layers), draft.shape == "box"
        has_tensor = self.chance(0.5)
        is_full = has_tensor and draft.shape == "rectangle" and bool(draft.manufactured)
        has_patch = not draft.manufactured and not is_box and self.chance(0.3)
        elements = ["P1", "Q1"] if draft.duration else ["P1", "P2", "Q1", "Q2"]
        widths = tuple(self.about(height) for _ in range(2 if is_box else 1))
        orthotropy, cross, skew = self.about(2, 0.25), self.about(0.3, 0.2), self.about(0.2, 0.2)
        has_skew = is_full and self.chance(0.7)
        patch = self.about(2 * RISE / self.resistance)
        return replace(
            draft,
            widths=widths,
            orthotropy=orthotropy if has_tensor else 0.0,
            cross=cross if is_full else 0.0,
            skew=skew if has_skew else 0.0,
            patch=patch if has_patch else 0.0,
            element="" if is_box else self.choice(elements),
        )

    def filled(self, draft: Draft, index: int) -> Layer:
        """With its sources, and what joins it to the layer before."""
        layer, flux = draft.layers[index], RISE / self.resistance
        if self.is_nonlinear and self.chance(0.6):
            layer = replace(layer, k_slope=self.about(0.002, 0.2))
        if draft.manufactured:
            return layer
        if self.chance(0.4):
            layer = replace(layer, generation=self.load(self.about(2 * flux / layer.thickness)))
        if not self.is_nonlinear and self.chance(0.1):
            layer = replace(layer, perfusion=self.about(layer.k / layer.thickness**2, 0.7))
        if index and draft.duration and self.chance(0.25):
            layer = replace(layer, warmer=self.about(RISE))
        if index and self.chance(0.4):
            return replace(layer, contact=self.about(0.3 * self.resistance, 0.7))
        if index and draft.shape in LINES and self.chance(0.4):
            return replace(layer, heater=self.load(self.about(flux)))
        return layer

    def faces(self, draft: Draft) -> tuple[Face, ...]:
        """Held faces that meet are held alike, so that their heat rates are finite."""
        faces = [self.face(draft, name) for name in face_names(draft)]
        held = [face for face in faces if face.kind == "held" and draft.shape not in LINES]
        return tuple(replace(held[0], name=face.name) if face in held else face for face in faces)

    def face(self, draft: Draft, name: str) -> Face:
        kinds = ["held", "held", "insulated", "flux", "convection", "convection"]
        if self.is_nonlinear:
            kinds += ["radiation", "radiation", "law"]
        elif draft.duration and draft.shape in SIDELESS and name in ("right", "outer"):
            kinds += ["endless"]
        h = self.about(3 / self.resistance, 1.5)
        if name == "side":
            kinds = [kind for kind in kinds if kind in ("convection", "radiation", "law")]
            length = sum(layer.thickness for layer in draft.layers)
            h = self.about(draft.diameter / (length * self.resistance), 1)
        elif draft.shape == "box" and not draft.manufactured:
            # No 3-D mesh that a study can afford resolves the edges of a face that is nearly held.
            kinds, h = [kind for kind in kinds if kind != "held"], self.about(0.5 / self.resistance)
        elif draft.patch and name == "top":
            kinds = ["insulated"]
        elif draft.shape not in LINES and len(draft.layers) > 1 and name not in ("bottom", "top"):
            kinds = ["insulated", "insulated", "held"]  # or the variables would not separate
        kind, T = self.choice(kinds), self.load(float(self.randrange(280, 420)))
        if kind == "held":
            return Face(name, kind, T)
        if kind == "flux":
            return Face(name, kind, inflow=self.load(self.about(RISE / self.resistance)))
        if kind in ("insulated", "endless"):
            return Face(name, kind)
        if kind == "radiation":  # from surroundings so hot that it counts
            T = Load(self.about(900, 0.15))
            h = h if self.chance(0.3) else 0.0
        flux = self.about(RISE * (h or 100))
        absorbed = flux if self.chance(0.25) else 0.0
        return Face(name, kind, T, h=h, emissivity=self.about(0.6, 0.2), absorbed=absorbed)
