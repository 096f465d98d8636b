"""Results built by hand, and problems of every shape."""

import numpy as np
import pytest

from verify import (
    BoundaryLaw,
    Circle,
    Contact,
    Convection,
    Endless,
    FixedTemperature,
    Heater,
    HeatFlux,
    Material,
    Problem,
    Radiation,
    shapes,
)
from verify import result as r
from verify.mesh.grid import Grid
from verify.problem.meshed import Meshed
from verify.sketch import Circuit, Node, Resistor
from verify.study.sketching import sketch


def study(measure="L2", order=2.0, verdict="pass", **more):
    """Errors that fall as h to the order, against a theory of 2."""
    levels = [
        r.Level(
            h=1 / n,
            dt=None,
            dofs=n + 1,
            cells=n,
            error=0.1 / n**order,
            order=order if n > 4 else None,
        )
        for n in (4, 8, 16, 32)
    ]
    usual = {
        "model": "1d",
        "element": "P1",
        "refines": "space",
        "expected_order": 2,
        "levels": levels,
    }
    return r.Study(
        measure=measure,
        observed_order=order,
        tolerance=1e-3,
        round_off=1e-12,
        verdict=verdict,
        reason=f"the order is {order:.2f}",
        **usual | more,
    )


def wall(name="A"):
    return Problem(
        shapes.wall({name: 0.02, "B": 0.03, "C": 0.02}),
        {name: Material(20), "B": Material(10, generation=2e6), "C": Material(lambda T: 1 + T)},
        [FixedTemperature("left", 50), Convection("right", 25, 20)],
        interfaces=[Contact(name, "B", 2e-4), Heater("B", "C", 500)],
        scale="°C",
    )


def full_case(word="plain", id="wall"):
    """Every section filled, with `word` in each place where a user's text can stand."""
    key = r.KeyFinding(printed=835, text="835", status="differs", replayed=831.6, note=word)
    x, y = [0.0, 1.0, 1.0, 0.0], [0.0, 0.0, 1.0, 1.0]
    gci = r.Uncertainty(convergence="monotone", band=2e-4, covers=True)
    return r.CaseResult(
        id=id,
        verdict="pass",
        reason=f"all is well {word}",
        title=f"A wall {word}",
        tags=["exam", word],
        source=word,
        file=word,
        solver=word,
        description="Find $T_{ab}$.\n\n## Derivation\n\n$$\n\\frac{d^2T}{dx^2} = 0\n$$",
        physics={"geometry": ["planar"], "boundary": ["convection", word]},
        parameters={
            "k": r.ParameterValue(value=50, unit="W/(m K)", default=25, about=word),
            "h": r.ParameterValue(value=10, unit=word, default=10, origin="assumed"),
        },
        quantities={
            "T_ab": r.QuantityValue(unit="°C", exact=830.4711583, numeric=830.47119, key=key),
            word: r.QuantityValue(unit=word, about=word, basis="extrapolated", exact=2, numeric=2),
        },
        claims=[r.ClaimFinding(text=word, holds=True, exact=True, numeric=True, evidence=word)],
        shortcuts=[
            r.ShortcutError(
                name="lumped",
                quantity=word,
                unit="K",
                estimate=462.4,
                reference=487.75,
                relative_error=-0.0211,
                criterion="Bi < 0.1",
                criterion_value=1 / 3,
                criterion_met=False,
            )
        ],
        key_notes=[word],
        diagnoses=[word],
        studies=[study(variant=word), study(word, variant=word, note=word, gci=gci)],
        balances=[
            r.EnergyBalance(
                model="1d",
                unit="W",
                generated=3,
                stored=0,
                outflows={word: 3},
                worst_imbalance=1e-14,
                solves=8,
                closes=True,
            )
        ],
        exact_checks=[
            r.ExactCheck(model="1d", what=word, residual=1e-12, tolerance=1e-8, holds=True)
        ],
        sketch=sketch(wall(word)),
        circuit=Circuit(
            nodes=[Node(name=word, temperature=100, source=5), Node(name="right", temperature=90)],
            resistors=[Resistor(name=word, formula="L/k", resistance=2, flow=5)],
            temperature_unit="°C",
            heat_unit="W",
            resistance_unit="K/W",
        ),
        plots=[
            r.LinePlot(
                title=word,
                x_label="x (m)",
                y_label=word,
                series=[
                    r.Series(label=word, x=[0, 1], y=[3, 4], style=s) for s in ("exact", "numeric")
                ],
            )
        ],
        fields=[
            r.FieldPlot(
                title=word,
                x_label=word,
                y_label="y (m)",
                unit="K",
                x=x,
                y=y,
                triangles=[(0, 1, 2), (0, 2, 3)],
                temperature=[300, 310, 330, 320],
                error=[0, 1e-3, -1e-3, 0],
            )
        ],
    )


def ring():
    """An annulus of eight quadrilaterals, whose corners run clockwise."""
    angles = np.arange(8) * np.pi / 4
    rim = np.column_stack([np.cos(angles), np.sin(angles)])
    inner = np.column_stack([np.arange(8), (np.arange(8) + 1) % 8])
    cells = np.hstack([inner, inner[:, ::-1] + 8])
    boundaries = {"bore": inner, "skin": inner + 8}
    grid = Grid("quad", np.vstack([rim, 2 * rim]), cells, {"steel": np.arange(8)}, boundaries)
    return Meshed(grids=(grid,), curves={"bore": Circle(1), "skin": Circle(2)})


def tetrahedron():
    corners, faces = np.vstack([np.zeros(3), np.eye(3)]), {"slope": [1, 2, 3], "floor": [0, 1, 3]}
    boundaries = {name: np.array([face]) for name, face in faces.items()}
    return Meshed(
        grids=(
            Grid("tetra", corners, np.array([[0, 2, 1, 3]]), {"all": np.array([0])}, boundaries),
        )
    )


def two_lines():
    regions = {"near": np.array([0]), "far": np.array([1])}
    points, cells = np.array([[0.0], [1], [3]]), np.array([[0, 1], [2, 1]])
    return Meshed(grids=(Grid("line", points, cells, regions, {"end": np.array([[2]])}),))


@pytest.fixture(scope="session")
def problems():
    steel, held = Material(15, 7800, 460), FixedTemperature("left", 400)
    corner = shapes.tiled(
        {"x": (0, 0.1, 0.3), "y": (0, 0.1, 0.2)},
        region=lambda x, y: None if x > 0.1 and y > 0.1 else "leg" if x > 0.1 else "post",
        boundary=lambda x, y: "notch" if 0.1 <= x < 0.3 and 0.1 <= y < 0.2 else None,
    )
    return {
        "wall": wall(),
        "coating": Problem(
            shapes.wall({"paint": 1e-6, "concrete": 2}),
            Material(1.4),
            [HeatFlux("left", lambda t: t), Radiation("right", 0.9, 300, h=5, absorbed=700)],
        ),
        "rod": Problem(
            shapes.pin({"hot": 0.05, "bare": 0.15}, diameter=0.01),
            steel,
            [held, Convection("bare_side", 100, 300), Endless("right")],
        ),
        "wedge": Problem(
            shapes.fin(0.1, area=lambda x: 0.1 - x, perimeter=2),
            steel,
            [held, Convection("side", 100, 300)],
        ),
        "pipe": Problem(
            shapes.cylinder({"steel": 0.002, "lagging": 0.04}, start=0.02),
            {"steel": steel, "lagging": Material(0.05)},
            [Convection("inner", 500, 450), Convection("outer", 8, 290)],
            interfaces=[Contact("steel", "lagging", 1e-3)],
        ),
        "ball": Problem(
            shapes.sphere(0.1),
            steel,
            [BoundaryLaw("outer", lambda T: T**3, 77)],
            T_initial=300,
            duration=120,
        ),
        "corner": Problem(
            corner,
            {"post": steel, "leg": Material([[2, 1], [1, 3]])},
            [FixedTemperature("left", lambda y, t: y), Convection("notch", 10, 300)],
            interfaces=[Contact("post", "leg", 1e-4)],
        ),
        "needle": Problem(
            shapes.rod(1e-3, 1), steel, [FixedTemperature("bottom", 400), HeatFlux("outer", 50)]
        ),
        "box": Problem(
            shapes.box(0.025, 0.025, 0.025),
            steel,
            [Convection(face, 400, 300) for face in ("right", "top", "front")],
            T_initial=600,
            duration=60,
        ),
        "spike": Problem(tetrahedron(), steel, [Convection("slope", 5, 300)]),
        "bar": Problem(two_lines(), steel, [FixedTemperature("end", 300)]),
        "ring": Problem(ring(), steel, [FixedTemperature("bore", 400), Convection("skin", 5, 300)]),
    }


@pytest.fixture
def make_case():
    return full_case


@pytest.fixture
def make_study():
    return study


@pytest.fixture
def run():
    """A case of each kind: passed, failed, crashed, skipped, and graded from another solver."""
    files = [
        r.Level(h=1 / n, dt=None, dofs=n, error=1 / n, file=f"mesh{n}.vtu") for n in (4, 8, 16)
    ]
    graded = study(order=1.0, element="", expected_order=None, levels=files)
    failing = [study("H1"), study(order=1.0, verdict="fail")]
    cases = [
        full_case(),
        r.CaseResult(
            id="fin", verdict="fail", reason="too slow", tags=["exam", "fin"], studies=failing
        ),
        r.CaseResult(id="crash", verdict="error", reason="ZeroDivisionError\n  in plugin.py"),
        r.CaseResult(id="cube", verdict="skipped", reason="it has no 1d model", tags=["3d"]),
        r.CaseResult(
            id="theirs", verdict="pass", reason="first order", solver="Elmer", studies=[graded]
        ),
    ]
    return r.RunResult(
        verdict="error",
        created="2025-03-04T05:06:07+00:00",
        versions={"numpy": "2.1"},
        settings={"jobs": 2, "cases": ["wall"], "model": None},
        cases=cases,
    )
