"""Away from its defaults a case passes, or refuses by name. It never fails, nor passes wrongly."""

import os
import random

import pytest

from verify import InputError
from verify.faults.trial import FAULTS
from verify.plugin.catalogue import discover
from verify.result import PASSING
from verify.run.verification import verify_case
from verify.solvers.scikit_fem import elements_of
from verify.study.options import Options

CASES = {id: entry.working() for id, entry in discover().items()}

# One draw of one model keeps the suite quick. DRAWS=5 tries five, with every model and element.
DRAWS = int(os.environ.get("DRAWS", "0"))
WRONG_CONDUCTIVITY = next(f for f in FAULTS if f.name == "conductivity: 0.1% high")


def drawn(case, seed):
    """Each number from a tenth to ten times its default; fewer at a time, if that is refused."""
    generator = random.Random(f"{case.id} {seed}")
    numbers = [name for name, p in case.parameters.items() if not isinstance(p.default, str)]
    for count in range(len(numbers), -1, -1):
        chosen = generator.sample(numbers, count)
        yield {
            name: case.parameters[name].default * 10 ** generator.uniform(-1, 1) for name in chosen
        }


def narrowed(case, changes):
    if DRAWS:
        return Options(changes, formats=())
    first = case.setup(changes).models[0]
    return Options(changes, (first.kind,), (elements_of(first, Options())[-1],), formats=())


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(DRAWS or 1))
@pytest.mark.parametrize("id", CASES)
def test_two_decades(id, seed):
    case = CASES[id]
    for changes in drawn(case, seed):
        try:
            result = verify_case(case, narrowed(case, changes)).result
            break
        except InputError as refusal:
            assert any(name in str(refusal) for name in [*case.parameters, "temperature"])
    assert result.verdict in PASSING, f"{changes}: {result.reason}"
    for name, quantity in result.quantities.items():
        assert quantity.basis == "formula" or quantity.error <= quantity.tolerance, name


@pytest.mark.parametrize("id", ["three-layer-wall", "pin-fin", "warming-sphere", "heated-plate"])
def test_no_false_pass_away_from_the_defaults(id):
    case = CASES[id]
    changes = {name: 3 * p.default for name, p in case.parameters.items() if name.startswith("k")}
    with WRONG_CONDUCTIVITY.plant():
        assert verify_case(case, narrowed(case, changes)).result.verdict == "fail"


def test_a_claim_about_the_exams_data_may_lapse_with_other_data():
    case = CASES["droplet-quench"]
    result = verify_case(case, narrowed(case, {"k": 600})).result
    assert result.verdict == "pass"
    (claim,) = result.claims
    assert (claim.holds, claim.exact, claim.numeric) == (False, False, False)
    assert not any(quantity.key for quantity in result.quantities.values())
