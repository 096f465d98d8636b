"""The cases from standards and manuals, against values that were computed without this code."""

from functools import cache

import pytest

from verify import solve
from verify.plugin.catalogue import discover

catalogue = cache(discover)

# As text, since the last digit is the tolerance.
RECOMPUTED = {
    "iso-13786": {"U": "3.5573", "Y_11": "5.7043", "Y_22": "11.5919", "shift_12": "-5.676"},
    "iso-13791": {"T_wall_1_6h": "21.308", "T_wall_3_120h": "29.941", "T_wall_4_24h": "20.624"},
    "bestest-gc10a": {"heat_rate": "2432.5966"},
    "din-cc-1": {"T_back_60s": "999.283", "T_back_1800s": "295.301"},
    "sfpe-1": {"T_plate_1800s": "751.8"},
    "sfpe-2": {"T_plate_900s": "596.6"},
    "sfpe-6": {"T_centre_0.1s": "986.264", "T_centre_1s": "285.006"},
    "nafems-ring": {"T_series": "332.97051"},
    "nafems-cylinder": {"T_probe_190s": "186.48528"},
    "wilson-square": {"T_heated": "2.3796", "T_beside": "1.5853", "T_opposite": "1.1969"},
    "wilson-half-space": {"T_surface_1s": "0.918", "T_deep_0.5s": "0.160"},
    "stefan-one-phase": {"lambda": "0.4647859", "T_2mm_500s": "-3.6412", "time_to_freeze": "810.1"},
    "stefan-melting-ice": {"lambda": "0.3918060", "front": "0.27100", "T_10cm": "21.515"},
    "stefan-aluminium": {"lambda": "0.273049", "T_5mm_6s": "616.45", "T_20mm_6s": "694.03"},
    "gap-spheres": {"T_inner": "908.1", "T_outer": "919.2", "flux_inner": "808.1"},
    "orthotropic-bar": {"T_centre": "462.24", "T_corner": "151.03", "T_long_side": "199.82"},
    "heated-brick": {"T_centre_0.1s": "1.00398", "T_corner_1s": "2.8085"},
    "radiating-billet": {"T_end": "1008"},
    "weld": {"T_behind_point_source": "1876.81"},
}


@pytest.mark.parametrize("id", RECOMPUTED)
def test_exact_values(id):
    setup = catalogue()[id].working().setup()
    values = {formula.name: formula.value for formula in setup.formulas}
    for model in (model for model in setup.models if model.exact):
        values |= {q.name: q.of(model.exact) for q in model.quantities if q.name in RECOMPUTED[id]}
    for name, text in RECOMPUTED[id].items():
        last_digit = 10.0 ** -len(text.partition(".")[2])
        assert values[name] == pytest.approx(float(text), abs=last_digit), name


def test_din_example_3_misses_its_own_limit():
    (model,) = catalogue()["din-cc-3"].working().setup().models
    solution = solve(model.problem, element="Q2", cells=4, steps=300)
    found = {q.name: (q.of(solution), q.published) for q in model.quantities}
    T, published = found["T_centre_60min"]
    assert pytest.approx(722.8, abs=0.5) == T
    assert T - published.value > published.tolerance == 5


def test_the_catalogue_has_the_standards():
    ids = ["iso-10211-3", "iso-10211-4", "iso-13786", "iso-13791", "bestest-gc10a"]
    assert all("building" in catalogue()[id].tags for id in ids)
    ids = [*(f"sfpe-{n}" for n in (1, 2, 6, 7, 8, 9, 13, 16)), "din-cc-1", "din-cc-3"]
    assert all("fire" in catalogue()[id].tags for id in ids)
