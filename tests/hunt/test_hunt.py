import shlex
import sys
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from verify import (
    Convection,
    FixedTemperature,
    HeatFlux,
    Material,
    Model,
    Problem,
    case,
    exact,
    shapes,
)
from verify.faults.hunting import hunted
from verify.hunt.draft import Draft, Face, Layer, Load
from verify.hunt.drawing import drawn
from verify.hunt.search import Hunt
from verify.hunt.shrinking import simpler
from verify.hunt.writing import case_file, saved
from verify.run.batch import workers_for
from verify.run.verification import verify_case
from verify.study.options import Options


def model_of(draft):
    names = {}
    exec(case_file(draft, "drawn"), names)
    return names["found"].setup().models[0]


def test_every_draw_is_a_case_with_an_exact_solution():
    drafts = [drawn(3, number) for number in range(60)]
    assert all(model_of(draft).exact for draft in drafts)
    assert len({draft.needs for draft in drafts}) > 40
    assert drafts[7] == drawn(3, 7) != drawn(4, 7)


def test_a_file_states_the_drafts_own_problem():
    """Through 0.1/2 + 0.01 + 0.2/4 + 1/25 = 0.15 m² K/W, 60 K drive 400 W/m²."""
    layers = (Layer(0.1, 2, 1), Layer(0.2, 4, 1, contact=0.01))
    faces = (Face("left", "held", Load(360)), Face("right", "convection", Load(300), h=25))
    draft = Draft("wall", layers, faces, 300, is_celsius=True)
    assert exact.layered(model_of(draft).problem).heat_rate("right") == pytest.approx(400)
    assert draft.needs == "convection, a contact and temperatures in °C"
    assert (
        replace(draft, shape="sphere", faces=(), is_celsius=False).needs == "a contact, in a sphere"
    )


@pytest.mark.parametrize("number", range(12))
def test_shrinking_ends_whichever_step_is_taken(number):
    draft, seen = drawn(0, number), set()
    while steps := [step for step in simpler(draft) if step not in seen and step != draft]:
        seen.add(draft)
        compile(case_file(draft, "drawn"), "drawn.py", "exec")
        draft = steps[0]
        assert len(seen) < 100
    assert draft.needs == "nothing more than a plain wall"


@pytest.mark.slow
def test_a_fault_of_two_features_is_found_and_both_are_named(tmp_path):
    find = hunted("heater's flux on the outer radius", 300, workers_for(1, 60), tmp_path)
    assert find.needs == "a heater, in a cylinder"
    text = find.file.read_text(encoding="utf-8")
    assert text.count("Material(") == 2
    assert len(text.splitlines()) < 25


def test_shrinking_does_not_slip_to_a_problem_that_any_solver_fails():
    """With every face insulated, this manufactured rectangle would be singular."""
    draft = drawn(0, 42)
    adrift = replace(draft, faces=tuple(Face(face.name, "insulated") for face in draft.faces))
    (outcome,) = Hunt(Options(), workers_for(1, 60))._tried([adrift])
    assert outcome.verdict == "refused"


def test_a_sound_solver_raises_no_alarm(cli):
    done = cli("hunt", "--draws", 1, "--jobs", 1)
    assert (done.code, done.out) == (0, "No failure in 1 draws of seed 0: 1 pass.\n")
    assert not (done.folder / "reports").exists()


def test_a_program_that_poses_nothing_is_not_verified(cli):
    command = shlex.join([sys.executable, "-S", "-c", "import sys; sys.exit(77)"])
    done = cli("hunt", "--draws", 2, "--solver-command", command, "--order", 2)
    assert (done.code, done.out) == (1, "Nothing was verified in 2 draws: 2 skipped.\n")


@pytest.mark.slow
def test_the_command_that_is_printed_shows_the_failure_again(cli):
    command = shlex.join([sys.executable, "-S", "-c", "import sys; sys.exit('it broke down')"])
    done = cli("hunt", "--solver-command", command, "--order", 2, "--jobs", 1, "--draws", 1)
    assert done.code == 1
    assert "needs nothing more than a plain wall" in done.out
    again = cli(*shlex.split(done.out.splitlines()[-1])[1:], "--format", "json")
    assert "it broke down" in again.results()["hunt-0-0"]["reason"]


def test_a_file_that_was_edited_is_kept(tmp_path):
    first = saved(drawn(0, 0), tmp_path, "hunt-0-0")
    assert saved(drawn(0, 0), tmp_path, "hunt-0-0") == first
    first.write_text("mine")
    assert saved(drawn(0, 0), tmp_path, "hunt-0-0") == Path(tmp_path, "hunt_0_0_2.py")
    assert first.read_text() == "mine"


@pytest.mark.parametrize(
    ("problem", "element"),
    [
        pytest.param(
            Problem(
                shapes.pin(0.12, diameter=0.025),
                Material(0.28, 940, 1000, generation=3200),
                [HeatFlux("left", 67), Convection("side", 1.6, 369)],
                T_initial=304,
                duration=12000,
            ),
            "P1",
            id="a heat rate that is exact in space",
        ),
        pytest.param(
            Problem(
                shapes.cylinder(0.0078),
                Material(8.1, 4800, 1000, generation=1.7e7),
                [Convection("outer", 50000, lambda t: 317 + 50 * np.sin(0.2 * t))],
                T_initial=317,
                duration=37,
            ),
            "P1",
            id="a face that is nearly held",
        ),
        pytest.param(
            Problem(
                shapes.rectangle(1, 1),
                Material(1),
                [FixedTemperature("left", 300), FixedTemperature("top", 400)],
            ),
            "Q2",
            id="held faces that meet",
        ),
    ],
)
def test_sound_problems_whose_orders_are_hard_to_see(problem, element):
    options = Options(elements=(element,), formats=())
    result = verify_case(case("hard")(lambda: problem), options).result
    assert result.verdict == "pass", result.reason
    assert "## The exact solution" in result.description


def test_a_point_on_a_nearly_held_face_of_linear_triangles():
    faces = [FixedTemperature("inner", 312), Convection("outer", 130000, 447)]
    ball = Model.solved(Problem(shapes.sphere(0.015, start=0.015), Material(26), faces)).in_2d()
    result = verify_case(case("hard")(lambda: ball), Options(elements=("P1",), formats=())).result
    assert result.verdict == "pass", result.reason
