"""Every exact value and key of the exams. The values were computed in 30-digit arithmetic."""

import pytest

from verify.cli.exact import quantities
from verify.plugin.catalogue import discover

CASES = {id: entry.working() for id, entry in discover().items() if "exam" in entry.tags}

EXACT = {
    "three-layer-wall": {"heat_flux": 761.9047619, "T_ab": 84.76190476, "T_bc": 23.80952381},
    "contact-wall": {
        "flux_left": 11904.7619,
        "flux_right": 28095.2381,
        "jump_ab": 2.380952381,
        "jump_bc": 14.04761905,
    },
    "generating-wall": {
        "flux_left": 1 / 3,
        "flux_right": 2 / 3,
        "T_interface": 301,
        "T_max": 301.1111111,
        "x_max": 1 / 3,
    },
    "heated-plate": {
        "R_conduction": 0.0008,
        "R_convection": 0.1,
        "heater_flux": 1000,
        "T_bottom": 125.8,
        "T_top": 125,
    },
    "film-heater": {"T_heater": 484, "flux_left": 768000, "flux_right": 232000},
    "cooled-core-wall": {
        "flux_left": 107272.7273,
        "flux_right": 132857.1429,
        "generation": 4002164.502,
        "k_b": 15.35064935,
        "T_max": 354.654136,
    },
    "coolant-loss-wall": {"T_ab": 830.4711583, "T_bc": 361.1818182},
    "pin-fin": {"heat_rate": 7.893986108, "effectiveness": 12.5636691, "efficiency": 0.6281834549},
    "two-chamber-rod": {"T_wall": 75, "heat_rate": 10.5372221},
    "bridging-rod": {"heat_rate": 19.14094884, "T_middle": 71.84434189},
    "heat-treated-rod": {
        "generation": 8286275.388,
        "generation_infinite": 8284271.247,
        "min_mL": 2.646652412,
    },
    "finned-plates": {
        "fin_rate_top": 114.9425467,
        "fin_rate_bottom": 88.07831197,
        "power_top": 5972.127334,
        "power_bottom": -4291.415599,
        "power_to_air": 1680.711736,
        "air_flow": 0.3338057072,
        "air_speed": 159.8686337,
    },
    "droplet-quench": {
        "time_constant": 2,
        "biot_lumped": 1 / 3,
        "fourier": 2 / 3,
        "T_lumped": 462.4023399,
        "energy_lumped": 15646.60409,
        "T_surface": 487.7525276,
        "T_centre": 594.9207281,
        "energy_lost": 14653.19756,
    },
    "warming-sphere": {
        "biot_lumped": 0.5,
        "fourier": 4 / 3,
        "first_eigenvalue": 1.836597203,
        "T_centre": 295.6810586,
        "T_probe": 296.6821221,
        "energy_gained": 3915.612549,
    },
    "copper-ball": {
        "biot_lumped": 0.01666666667,
        "time_constant": 577.5,
        "time_to_target": 1392.837991,
        "T_centre": 300.5037418,
        "energy_lost": 2899916.381,
    },
    "bismuth-ball": {
        "biot_lumped": 0.8333333333,
        "time_constant": 199.2666667,
        "time_to_target": 590.922404,
        "T_centre": 332.820498,
        "energy_lost": 942944.7897,
    },
    "boiling-sphere": {"T_lumped": 175.1292022},
    "quenched-cube": {
        "time_constant": 83.33333333,
        "T_centre": 498.5272359,
        "T_corner": 399.7828462,
    },
    "irradiated-bar": {"T_corner": 364.0603895, "heat_rate_left": 187.5},
    "plate-nodes": {"T_centre": 20.67645975, "T_insulated_middle": 25.09879417},
}

# Every other key agrees.
KEYS_THAT_DO_NOT_AGREE = {
    "coolant-loss-wall": {"T_ab": "differs", "T_bc": "differs"},
    "finned-plates": dict.fromkeys(set(EXACT["finned-plates"]) - {"air_flow"}, "approximate"),
    "droplet-quench": {"time_constant": "differs", "T_surface": "approximate"},
    "warming-sphere": dict.fromkeys(
        ["first_eigenvalue", "T_centre", "T_probe", "energy_gained"], "approximate"
    ),
    "copper-ball": {"time_to_target": "approximate"},
    "bismuth-ball": {"time_to_target": "approximate", "T_centre": "approximate"},
}


def exact_values(id, **changes):
    found = quantities(CASES[id].setup(changes), at_defaults=False)
    return {name: quantity["exact"] for name, quantity in found.items()}


def test_the_exam_tag_picks_the_twenty():
    assert set(CASES) == set(EXACT)
    assert len(CASES) == 20


@pytest.mark.parametrize("id", EXACT)
def test_exact_values(id):
    found = exact_values(id)
    assert {name: found[name] for name in EXACT[id]} == pytest.approx(EXACT[id], rel=1e-9)


@pytest.mark.parametrize(
    ("tip", "heat_rate", "effectiveness"),
    [
        ("convective", 8.018590077, 12.76198247),
        ("fixed", 8.854158138, 14.09183035),
        ("infinite", 8.885765876, 14.14213562),
    ],
)
def test_the_other_tips(tip, heat_rate, effectiveness):
    chosen, plain = exact_values("pin-fin", tip=tip), exact_values("pin-fin")
    assert chosen["heat_rate"] == plain[f"heat_rate_{tip}"] == pytest.approx(heat_rate, rel=1e-9)
    assert chosen["effectiveness"] == pytest.approx(effectiveness, rel=1e-9)


def test_a_held_tip_needs_a_slightly_longer_fin():
    assert exact_values("heat-treated-rod")["min_mL_held"] == pytest.approx(2.6517, abs=5e-5)


@pytest.mark.parametrize("id", EXACT)
def test_key_statuses(id):
    found = quantities(CASES[id].setup(), at_defaults=True)
    statuses = {name: q["key"]["status"] for name, q in found.items() if "key" in q}
    unusual = {name: status for name, status in statuses.items() if status != "agrees"}
    assert unusual == KEYS_THAT_DO_NOT_AGREE.get(id, {})


def test_the_keys_own_inputs_do_not_give_its_coolant_loss_temperatures():
    asked = CASES["coolant-loss-wall"].setup().models[0].quantities
    assert [quantity.key.replayed for quantity in asked] == pytest.approx([831.6, 361.0], abs=0.05)


@pytest.mark.parametrize("id", EXACT)
def test_every_model_is_there(id):
    shape = {"wall": {"1d", "2d"}, "sphere": {"1d", "axisymmetric"}, "2d": {"2d"}, "3d": {"3d"}}
    shape["fin"] = {"1d", "2d" if id == "finned-plates" else "axisymmetric"}
    (expected,) = (shape[tag] for tag in CASES[id].tags if tag in shape)
    assert {model.kind for model in CASES[id].setup().models} == expected
