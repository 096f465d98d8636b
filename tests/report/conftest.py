"""Results built by hand."""

import pytest
from drawn_problems import wall

from verify import result as r
from verify.illustration.schematic import sketch
from verify.result.sketch import Circuit, Node, Resistor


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
