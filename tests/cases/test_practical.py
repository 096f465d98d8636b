"""The exact values of the cases from practice, against series and closed forms worked here.

Layered transients are checked by collocation, whose equations in time a matrix exponential solves.
"""

from functools import cache
from math import pi
from types import SimpleNamespace

import numpy as np
import pytest
from scipy import integrate, linalg, optimize, special

from verify import STEFAN_BOLTZMANN, InputError
from verify.plugin.catalogue import discover

catalogue = cache(discover)


def posed(id, **changes):
    """A case's parameters, its exact solution, and its exact quantities."""
    case = catalogue()[id].working()
    setup = case.setup(changes)
    (model,) = setup.models
    values = {q.name: q.of(model.exact) for q in model.quantities}
    values |= {formula.name: formula.value for formula in setup.formulas}
    return SimpleNamespace(**case.values(changes)), model.exact, SimpleNamespace(**values)


def near(value, rel=1e-8):
    return pytest.approx(value, rel=rel)


def slab_roots(biot, count):
    """Of ζ tan ζ = Bi."""
    brackets = [(n * pi, (n + 0.5) * pi) for n in range(count)]
    return np.array(
        [
            optimize.brentq(lambda z: z * np.sin(z) - biot * np.cos(z), *b, xtol=1e-14)
            for b in brackets
        ]
    )


def collocated(power, edges, layers, low, high, start, time, resistance=0.0):
    """T at both faces of each layer, and the energy gained for each unit of angle or area.

    A layer is (k, ρc, generation), a face is (h, T_fluid), and `start` is T in layer i at r.
    """
    n = 24
    unit = np.polynomial.chebyshev.chebpts2(n)
    to_series = linalg.inv(np.polynomial.chebyshev.chebvander(unit, n - 1))
    slope = np.polynomial.chebyshev.chebval(unit, np.polynomial.chebyshev.chebder(to_series)).T
    weights = np.polynomial.chebyshev.chebval(
        1, np.polynomial.chebyshev.chebint(to_series, lbnd=-1)
    )
    halves = np.diff(edges) / 2
    radii = [a + half * (unit + 1) for a, half in zip(edges, halves, strict=False)]
    r, (k, capacity, generation) = np.concatenate(radii), np.repeat(layers, n, axis=0).T
    D, one = linalg.block_diag(*(slope / half for half in halves)), np.eye(len(r))
    flux = -k[:, None] * D

    # The state is the inner nodes and a constant 1. The faces follow from their laws.
    laws = [[*(flux[0] + low[0] * one[0]), -low[0] * low[1]]]
    laws += [[*(flux[-1] - high[0] * one[-1]), high[0] * high[1]]]
    for i in range(n, len(r), n):
        laws += [[*(flux[i] - flux[i - 1]), 0], [*(one[i - 1] - one[i] - resistance * flux[i]), 0]]
    faces = [i for i in range(len(r)) if i % n in (0, n - 1)]
    inner = [i for i in range(len(r)) if i not in faces]
    laws, to_nodes = np.array(laws), np.zeros((len(r), len(inner) + 1))
    to_nodes[inner, range(len(inner))] = 1
    to_nodes[faces] = -linalg.solve(laws[:, faces], laws[:, [*inner, -1]])

    heating = -((D @ flux)[inner] + power * flux[inner] / r[inner, None]) @ to_nodes
    heating[:, -1] += generation[inner]
    rates = np.vstack([heating / capacity[inner, None], np.zeros(len(inner) + 1)])
    first = np.concatenate([start(i, x) + 0 * x for i, x in enumerate(radii)])
    T = to_nodes @ linalg.expm(rates * time) @ [*first[inner], 1]
    return T[faces], np.outer(halves, weights).ravel() @ (capacity * r**power * (T - first))


def test_pipe_thermal_shock():
    p, _, found = posed("pipe-thermal-shock")
    a, b, capacity = p.radius, p.radius + p.thickness, p.density * p.specific_heat
    (bore, outside), energy = collocated(
        1, [a, b], [(p.k, capacity, 0)], (p.h, p.T_water), (0, 0), lambda i, r: p.T_initial, p.time
    )
    mean = p.T_initial + 2 * energy / (capacity * (b**2 - a**2))
    assert [found.T_bore, found.T_outside, found.shock] == near([bore, outside, mean - bore])
    assert found.heat_rate == near(2 * pi * a * p.h * (bore - p.T_water))


def test_fuel_pebble():
    p, _, found = posed("fuel-pebble")
    outside = p.radius + p.thickness
    core = (p.k_core, 1850 * 1600, 3 * p.power / (4 * pi * p.radius**3))
    layers, helium = [core, (p.k_shell, 1750 * 1700, 0)], (p.h, p.T_helium)
    T, energy = collocated(
        2, [0, p.radius, outside], layers, (0, 0), helium, lambda i, r: p.T_helium, p.time
    )
    assert [found.T_centre, found.T_outer] == near([T[0], T[-1]])
    assert found.heat_outer == near(4 * pi * outside**2 * p.h * (T[-1] - p.T_helium), 1e-6)
    assert found.energy == near(4 * pi * energy, 1e-6)


def test_lined_wall():
    p, _, found = posed("lined-wall")
    edges = [0, p.lining, p.lining + p.casing]
    layers = [(p.k_lining, 5600 * 500, 0), (p.k_casing, 7850 * 480, 0)]
    gas, air = (p.h_gas, p.T_gas), (p.h_air, p.T_air)
    T, energy = collocated(0, edges, layers, gas, air, lambda i, x: p.T_air, p.time, p.resistance)
    assert [found.T_hot_face, found.T_casing, found.T_cold_face] == near(T[[0, 2, 3]].tolist())
    assert [found.drop, found.energy] == near([T[1] - T[2], energy], 1e-7)


def test_cable_overload():
    p, _, found = posed("cable-overload")
    a, b = p.radius, p.radius + p.thickness
    loss = 2.1e-8 * p.rated**2 / (pi * a**2)

    def steady(layer, r):
        if layer == 0:
            return steady(1, a) + loss / (4 * pi * 390) * (1 - (r / a) ** 2)
        return p.T_air + loss / (2 * pi) * (1 / (p.h * b) + np.log(b / r) / p.k)

    copper = (390, 8900 * 385, loss * (p.overload / p.rated) ** 2 / (pi * a**2))
    layers = [copper, (p.k, 920 * 2600, 0)]
    T, energy = collocated(1, [0, a, b], layers, (0, 0), (p.h, p.T_air), steady, p.time)
    assert found.T_centre_before == near(steady(0, 0))
    assert [found.T_centre, found.T_outer, found.energy] == near(
        [T[0], T[-1], 2 * pi * energy], 1e-6
    )


def test_warming_fin():
    """The steady fin, less modes sin(ζx/L) with ζ cot ζ = −Bi."""
    p, _, found = posed("warming-fin")
    m, biot = p.length * np.sqrt(4 * p.h / (p.k * p.diameter)), p.h * p.length / p.k
    fourier = p.k * p.time / (p.density * p.specific_heat * p.length**2)
    brackets = [((n + 0.5) * pi, (n + 1) * pi) for n in range(20)]
    z = np.array(
        [optimize.brentq(lambda z: z * np.cos(z) + biot * np.sin(z), *b) for b in brackets]
    )
    modes = z / (z**2 + m**2) / (0.5 - np.sin(2 * z) / (4 * z)) * np.exp(-(z**2 + m**2) * fourier)
    below = m * np.cosh(m) + biot * np.sinh(m)
    tip = m / below - modes @ np.sin(z)
    slope = m * (m * np.sinh(m) + biot * np.cosh(m)) / below + modes @ z
    step, area = p.T_base - p.T_air, pi * p.diameter**2 / 4
    assert found.T_right == near(p.T_air + step * tip)
    assert found.heat_left == near(-p.k * area * step * slope / p.length)


def test_switched_heater():
    """Three steps of the flux, one on top of the other."""
    p, _, found = posed("switched-heater")
    biot = p.h * p.thickness / p.k
    z = slab_roots(biot, 20)

    def step(share, age):
        fourier = p.k * age / (p.density * p.specific_heat * p.thickness**2)
        modes = np.cos(z * share) * np.exp(-(z**2) * fourier) / (z**2 / 2 + z * np.sin(2 * z) / 4)
        return p.flux * p.thickness / p.k * (1 - share + 1 / biot - modes.sum())

    for share, T in (0, found.T_left), (1, found.T_right):
        rise = step(share, 2 * p.on + p.off) - step(share, p.on + p.off) + step(share, p.on)
        assert near(p.T_water + rise) == T


def test_daily_wall():
    """The product of the layers' matrices, from the room outwards."""
    p, _, found = posed("daily-wall")
    omega, matrix = 2 * pi / 86400, np.array([[1, -1 / p.h_room], [0, 1]])
    for d, k, capacity in (
        (p.insulation, p.k_insulation, 100 * 1030),
        (p.brick, p.k_brick, 1800 * 900),
    ):
        g = np.sqrt(1j * omega * capacity / k)
        cosh, sinh = np.cosh(g * d), np.sinh(g * d)
        matrix = np.array([[cosh, -sinh / (k * g)], [-k * g * sinh, cosh]]) @ matrix
    matrix = np.array([[1, -1 / p.h_outdoors], [0, 1]]) @ matrix
    resistance = (
        1 / p.h_room + p.insulation / p.k_insulation + p.brick / p.k_brick + 1 / p.h_outdoors
    )
    mean = (p.T_mean - p.T_room) / resistance
    wave = p.swing * np.exp(1j * omega * p.time) / matrix[0, 1]
    assert found.heat_left == near(mean - wave.real)
    assert found.heat_right == near((matrix[1, 1] * wave).real - mean)
    assert found.T_left == near(p.T_room + (mean - wave.real) / p.h_room)


UNIT_DISC = {"thickness": 1, "k": 1, "density": 1, "specific_heat": 1, "energy": 1, "pulse": 1e-7}


@pytest.mark.parametrize(
    ("biot", "rises"),
    [
        (0.1, [0.282993, 0.679168, 0.865149, 0.794520]),
        (1, [0.211310, 0.405723, 0.306997, 0.131570]),
    ],
)
def test_laser_flash_with_losses(biot, rises):
    """An instant pulse, from the inverse of 1/((√p + Bi²/√p) sinh √p + 2 Bi cosh √p)."""
    case = catalogue()["laser-flash"].working()
    exact = case.setup({**UNIT_DISC, "h": biot, "T_furnace": 0}).models[0].exact
    found = [exact.at(fourier).temperature(1) for fourier in (0.1, 0.2, 0.5, 1)]
    assert found == pytest.approx(rises, abs=1e-6)


def test_laser_flash_gives_parkers_half_time():
    _, _, found = posed("laser-flash", **UNIT_DISC, h=1e-9)
    assert found.half_time == pytest.approx(0.1387853, abs=2e-7)
    assert found.diffusivity_read == near(found.diffusivity, 2e-4)


@pytest.mark.parametrize(
    ("fourier", "G"),
    [(0.1, 0.050012), (1, 0.127665), (10, 0.262748), (100, 0.433362), (1000, 0.614432)],
)
def test_borehole(fourier, G):
    """The cylindrical source: G is the inverse of K₀(√p)/(2π p^1.5 K₁(√p))."""
    p, _, found = posed("borehole", time=fourier * 0.075**2 * 2.925e6 / 2)
    assert (found.T_wall - p.T_ground) * p.k / p.heat_rate == pytest.approx(G, abs=6e-7)


def test_a_borehole_is_nearly_a_line_after_a_season():
    p, exact, found = posed("borehole")
    assert found.T_wall_line_source - p.T_ground == near(11.06897, 1e-6)
    assert exact.temperature(np.array([1, 5])) - p.T_ground == near([3.90293, 0.37413], 5e-3)


def test_perfused_tissue():
    p, exact, found = posed("perfused-tissue")
    T = exact.temperature(np.array([0, 0.01, 0.02]))
    assert pytest.approx([25.7391, 32.3185, 35.3594], abs=6e-5) == T
    assert found.heat_loss == near(p.h * (25.7391 - p.T_air), 2e-5)


def test_heat_spreader():
    """Modes J₀(λr), each with the impedance of the two layers and the coolant."""
    p, _, found = posed("heat-spreader")
    wave = special.jn_zeros(1, 6000) / p.radius
    impedance = 1 / p.h
    for d, k in (p.ceramic, p.k_ceramic), (p.copper, p.k_copper):
        tanh = np.tanh(wave * d)
        impedance = (impedance + tanh / (k * wave)) / (1 + impedance * k * wave * tanh)
    at_rim = special.j0(wave * p.radius)
    modes = (
        2 * special.j1(wave * p.spot) / (wave * p.spot * at_rim**2) * impedance / (pi * p.radius**2)
    )
    in_series = (p.copper / p.k_copper + p.ceramic / p.k_ceramic + 1 / p.h) / (pi * p.radius**2)
    # The partial sums swing about the limit, with a period that divides 20 terms.
    middle, rim = (in_series + np.cumsum(terms)[-2000:].mean() for terms in (modes, modes * at_rim))
    assert [found.resistance, found.resistance_1d] == near([middle, in_series], 1e-7)
    assert [found.T_spot, found.T_rim] == near(
        [p.T_coolant + p.power * R for R in (middle, rim)], 1e-7
    )


def test_potted_brick():
    """Modes along x and y, each solved in z."""
    p, _, found = posed("potted-brick")
    a, b, c = p.length / 2, p.width / 2, p.height / 2
    x, y = slab_roots(p.h * a / p.k, 400)[:, None], slab_roots(p.h * b / p.k, 400)
    g = np.hypot(x / a, y / b)
    shares = 16 * np.sin(x) * np.sin(y) / ((2 * x + np.sin(2 * x)) * (2 * y + np.sin(2 * y)))
    modes = shares * p.power / (8 * a * b * c * p.k * g**2)
    cooled = p.h / (p.h + p.k * g * np.tanh(g * c))
    sech, lid = 2 * np.exp(-g * c) / (1 + np.exp(-2 * g * c)), modes * (1 - cooled)
    assert found.T_centre - p.T_air == near(np.sum(modes * (1 - cooled * sech)), 1e-7)
    assert found.T_corner - p.T_air == near(np.sum(lid * np.cos(x) * np.cos(y)), 1e-6)
    assert found.heat_rate == near(
        8 * a * b * p.h * np.sum(lid * np.sin(x) * np.sin(y) / (x * y)), 1e-7
    )


def test_battery_cell():
    """Modes along z, each solved in r."""
    p, _, found = posed("battery-cell")
    z = slab_roots(p.h_plate * p.height / p.k_axial, 2000)
    g = z / p.height * np.sqrt(p.k_axial / p.k_radial)
    shares = 4 * np.sin(z) / (2 * z + np.sin(2 * z))
    uncooled = p.power / (pi * p.radius**2 * p.height * p.k_radial * g**2)
    I0, I1 = special.i0e(g * p.radius), special.i1e(g * p.radius)
    cooling = p.h_air * (p.T_air - p.T_plate - uncooled) / (p.h_air * I0 + p.k_radial * g * I1)
    side = shares * (uncooled + cooling * I0)
    assert found.T_top == near(p.T_plate + shares @ (uncooled + cooling * np.exp(-g * p.radius)))
    assert found.T_can == near(p.T_plate + side.sum())
    to_air = 2 * pi * p.radius * p.height * p.h_air * (p.T_plate - p.T_air + side @ (np.sin(z) / z))
    assert [found.heat_to_air, found.heat_to_plate] == near([to_air, p.power - to_air])


def test_radiating_pipe():
    """One heat rate crosses the film, the steel, the wool and the jacket."""
    p, _, found = posed("radiating-pipe")
    steel, jacket = p.radius + p.steel, p.radius + p.steel + p.wool

    def loss(T):
        radiated = STEFAN_BOLTZMANN * ((T + 273.15) ** 4 - (p.T_air + 273.15) ** 4)
        return 2 * pi * jacket * (p.h_air * (T - p.T_air) + p.emissivity * radiated)

    def imbalance(T):
        inside = 1 / (p.h_steam * p.radius) + np.log(steel / p.radius) / 40
        hot = p.T_steam - loss(T) * inside / (2 * pi)
        k_mean = p.k_0 * (1 + p.beta * (hot + T) / 2)
        return 2 * pi * k_mean * (hot - T) / np.log(jacket / steel) - loss(T)

    T = optimize.brentq(imbalance, p.T_air, p.T_steam)
    assert [found.T_outer, found.heat_outer] == near([T, loss(T)])


def test_brake_disc():
    """Duhamel's integral over the images of the face."""
    p, _, found = posed("brake-disc")
    capacity, images = p.density * p.specific_heat, p.thickness * np.arange(-10, 11)

    def T(x, time):
        def arrived(root_of_age):
            spread = np.exp(-((x - images) ** 2) * capacity / (4 * p.k * root_of_age**2)).sum()
            return 2 * p.flux * (1 - (time - root_of_age**2) / p.stop) * spread

        return p.T_initial + integrate.quad(arrived, 0, time**0.5)[0] / np.sqrt(pi * p.k * capacity)

    expected = [T(0, p.stop / 2), T(0, p.stop), T(p.thickness / 2, p.stop)]
    assert [found.T_face_halfway, found.T_face, found.T_middle] == near(expected)


@pytest.mark.parametrize(
    ("id", "name", "value"), [("heat-spreader", "spot", 0.01), ("laser-flash", "pulse", 1)]
)
def test_a_part_that_is_too_large_is_refused_by_name(id, name, value):
    with pytest.raises(InputError, match=name):
        posed(id, **{name: value})
