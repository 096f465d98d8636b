"""The textbook cases' exact solutions, against values found in another way.

Transients are checked by inverting their Laplace transforms numerically, which shares no
eigenvalue, series or error function with the cases.
"""

from functools import cache
from types import SimpleNamespace

import mpmath as mp
import numpy as np
import pytest
import scipy
from scipy.optimize.elementwise import find_root

from verify import STEFAN_BOLTZMANN, InputError
from verify.plugin.catalogue import discover
from verify.run.verification import verify_case
from verify.study.options import Options

catalogue = cache(discover)
BIOTS = [1e-4, 1, 1e4]
FOURIERS = [1e-6, 0.099, 0.101, 30]  # the slabs change from images to modes at 0.1


def posed(id, **changes):
    """A case's parameters, its exact solution, and its exact quantities."""
    case = catalogue()[id].working()
    model = case.setup(changes).models[0]
    values = {q.name: q.of(model.exact) for q in model.quantities}
    return SimpleNamespace(**case.values(changes)), model.exact, SimpleNamespace(**values)


def inverse(transform, time):
    return float(mp.invertlaplace(transform, time, method="talbot", degree=28))


def near(value, scale=None):
    return pytest.approx(float(value), rel=0, abs=1e-10 * abs(float(scale or value)))


def unit_solid(**more):
    """With k = ρc = 1 and a unit length, the time is Fo and h is Bi."""
    return {"k": 1, "density": 1, "specific_heat": 1, **more}


@pytest.mark.parametrize("time", [1e-3, 1e3, 1e7])
@pytest.mark.parametrize("kind", ["temperature", "flux", "convection"])
def test_half_space_steps(kind, time):
    p, exact, found = posed(f"half-space-{kind}", time=time, depth=1e-3 * time**0.5)

    def q(s):
        return mp.sqrt(s * p.density * p.specific_heat / p.k)

    surface = {
        "temperature": lambda s: (p.T_surface - p.T_initial) / s,
        "flux": lambda s: p.flux / (s * p.k * q(s)),
        "convection": lambda s: (p.T_ambient - p.T_initial) / s / (1 + p.k * q(s) / p.h),
    }[kind]
    rise = inverse(surface, time)
    probe = inverse(lambda s: surface(s) * mp.exp(-q(s) * p.depth), time)
    assert found.T_surface - p.T_initial == near(rise)
    assert found.T_probe - p.T_initial == near(probe, rise)
    assert found.heat_flux == near(inverse(lambda s: p.k * q(s) * surface(s), time))
    assert found.energy_gained == near(inverse(lambda s: p.k * q(s) * surface(s) / s, time))
    assert exact.temperature(exact.problem.geometry.size) - p.T_initial == near(0, 1e-4 * rise)


def test_the_periodic_wave_is_inverted_half_a_wavelength_down():
    # ω = 2 makes the damping depth 1. At t = π the surface is at its high again.
    _, _, found = posed("half-space-periodic", **unit_solid(period=np.pi, time=np.pi, depth=np.pi))
    assert found.T_probe == near(20 - 10 * np.exp(-np.pi))
    assert found.heat_flux == near(10)
    _, _, found = posed("half-space-periodic", **unit_solid(period=np.pi, time=np.pi / 4, depth=1))
    assert found.T_probe == near(20 + 10 * np.sin(1) / np.e)
    assert found.heat_flux == near(-10)


@pytest.mark.parametrize("time", [1e-6, 1e6])
def test_bodies_meet_nearer_the_greater_effusivity(time):
    a = {"k_a": 1, "density_a": 1, "specific_heat_a": 1, "T_a": 70}
    b = {"k_b": 9, "density_b": 2, "specific_heat_b": 2, "T_b": 0}
    _, exact, found = posed("bodies-in-contact", time=time, **a, **b)
    assert found.T_contact == near(10)  # the effusivities are 1 and 6
    assert found.T_in_a == near(70 - 60 * mp.erfc(0.5))
    assert found.T_in_b == near(10 * mp.erfc(0.5))
    for k, region in [(1, "A"), (9, "B")]:
        assert -k * exact.gradient(0, region=region) == near(60 / np.sqrt(np.pi * time))


def quenched(shape, biot, position, fourier):
    """(T − T∞)/(Tᵢ − T∞), in a slab or a cylinder."""
    even, odd = {
        "slab": (mp.cosh, mp.sinh),
        "cylinder": (lambda z: mp.besseli(0, z), lambda z: mp.besseli(1, z)),
    }[shape]

    def transform(s):
        q = mp.sqrt(s)
        return (1 - even(q * position) / (even(q) + q * odd(q) / biot)) / s

    return inverse(transform, fourier)


@pytest.mark.parametrize("fourier", [1e-6, 0.2, 30])
@pytest.mark.parametrize(
    ("id", "shape", "biot", "more"),
    [
        ("slab-stepped-faces", "slab", mp.inf, {"thickness": 2, "T_faces": 0}),
        *[("slab-convection", "slab", h, {"thickness": 2, "h": h, "T_ambient": 0}) for h in BIOTS],
        *[("long-cylinder", "cylinder", h, {"radius": 1, "h": h, "T_ambient": 0}) for h in BIOTS],
    ],
)
def test_quenches(id, shape, biot, more, fourier):
    _, exact, found = posed(id, **unit_solid(T_initial=1, time=fourier, **more))
    assert found.T_centre == near(quenched(shape, biot, 0, fourier), 1)
    assert exact.temperature(0.999) == near(quenched(shape, biot, 0.999, fourier), 1)


@pytest.mark.parametrize(("h", "time"), [(1e-4, 1e3), (1, 0.3), (1e4, 1e-5)])
def test_the_short_cylinder_is_a_product(h, time):
    given = unit_solid(radius=1, length=4, h=h, T_initial=1, T_ambient=0, time=time)
    _, _, found = posed("short-cylinder", **given)
    for T, at in [(found.T_centre, 0), (found.T_rim, 1)]:
        product = quenched("cylinder", h, at, time) * quenched("slab", 2 * h, at, time / 4)
        assert near(product, 1) == T


@pytest.mark.parametrize("fourier", FOURIERS)
def test_slab_with_flux(fourier):
    _, exact, found = posed(
        "slab-flux", **unit_solid(thickness=1, flux=1, T_initial=0, time=fourier)
    )

    def theta(x, of=mp.cosh, power=1.5):
        return inverse(lambda s: of(mp.sqrt(s) * x) / (s**power * mp.sinh(mp.sqrt(s))), fourier)

    assert found.T_heated == near(theta(1))
    assert found.T_insulated == near(theta(0), theta(1))
    assert exact.gradient(0.999) == near(theta(0.999, mp.sinh, 1))
    assert found.energy_gained == near(fourier)


@pytest.mark.parametrize("fourier", FOURIERS)
def test_slab_with_generation(fourier):
    given = unit_solid(thickness=2, generation=1, T_faces=0, time=fourier)
    _, exact, found = posed("slab-generation", **given)

    def theta(x):
        return inverse(
            lambda s: (1 - mp.cosh(mp.sqrt(s) * x) / mp.cosh(mp.sqrt(s))) / s**2, fourier
        )

    assert found.T_centre == near(theta(0))
    assert exact.temperature(0.999) == near(theta(0.999), theta(0))
    assert found.heat_flux == near(inverse(lambda s: mp.tanh(mp.sqrt(s)) / s**1.5, fourier))


@pytest.mark.parametrize("time", [0.1, 8, 500])
@pytest.mark.parametrize("k_b", [2e-3, 20, 2e4])
def test_two_layer_slab(k_b, time):
    p, _, found = posed("two-layer-slab", k_b=k_b, time=time, T_initial=0, T_surface=1)

    def from_the_back(s):
        """T at the back and the interface, and the flux in, by transfer matrices."""
        T, flux, faces = 1, 0, []
        for k, capacity, thickness in [
            (p.k_b, p.density_b * p.specific_heat_b, p.thickness_b),
            (p.k_a, p.density_a * p.specific_heat_a, p.thickness_a),
        ]:
            faces.append(T)
            q = mp.sqrt(s * capacity / k)
            cosh, sinh = mp.cosh(q * thickness), mp.sinh(q * thickness)
            T, flux = T * cosh + flux * sinh / (k * q), T * k * q * sinh + flux * cosh
        return [value / (s * T) for value in (*faces, flux)]

    back, interface, flux = (inverse(lambda s, i=i: from_the_back(s)[i], time) for i in range(3))
    assert found.T_back == near(back, 1)
    assert found.T_interface == near(interface, 1)
    assert found.heat_flux == near(flux, max(flux, p.k_a / p.thickness_a))


@pytest.mark.parametrize("mL", [1e-2, 1, 1e3])
def test_annular_fin(mL):
    given = {"tube_radius": 0.5, "length": 1, "thickness": 2, "k": 1, "h": mL**2}
    _, _, found = posed("annular-fin", T_base=1, T_ambient=0, **given)
    i, k, base, rim = mp.besseli, mp.besselk, 0.5 * mL, 1.5 * mL
    below = k(0, base) * i(1, rim) + i(0, base) * k(1, rim)
    above = k(1, base) * i(1, rim) - i(1, base) * k(1, rim)
    assert found.efficiency == near(2 * base / (rim**2 - base**2) * above / below)
    assert found.T_rim == near(1 / (rim * below), 1)  # by the Wronskian


@pytest.mark.parametrize("mL", [1e-2, 1, 1e3])
def test_triangular_fin(mL):
    given = {"length": 1, "thickness": 2, "k": 1, "h": mL**2, "T_base": 1, "T_ambient": 0}
    _, exact, found = posed("triangular-fin", **given)
    at_base = mp.hyp0f1(1, mL**2)  # Frobenius's series, Σ (m²Lx)ⁿ/n!²
    assert found.efficiency == near(mp.hyp0f1(2, mL**2) / at_base)
    assert found.T_edge == near(1 / at_base, 1)
    assert exact.gradient(0) == near(mL**2 / at_base, mL**2)


@pytest.mark.parametrize("length", [1e-3, 0.2, 100])
def test_radiating_fin_integrates_from_its_tip_to_its_base(length):
    p, exact, found = posed("radiating-fin", length=length)
    bend = 4 * p.emissivity * STEFAN_BOLTZMANN / (p.k * p.diameter)
    T, slope = scipy.integrate.solve_ivp(
        lambda x, y: [y[1], bend * y[0] ** 4],
        (length, 0),
        [found.T_tip, 0],
        method="DOP853",
        t_eval=[length / 2, 0],
        rtol=1e-13,
        atol=1e-15,
    ).y
    assert T[1] == near(p.T_base)
    assert exact.temperature(length / 2) == near(T[0])
    assert found.heat_rate == near(-p.k * np.pi * p.diameter**2 / 4 * slope[1])


@pytest.mark.parametrize("h_air", [3e-4, 6, 3e4])
def test_insulated_pipe(h_air):
    _, _, found = posed("insulated-pipe", h_air=h_air)
    outside = 1 / (h_air * 0.02)
    total = 1 / (1500 * 0.004) + np.log(5 / 4) / 15 + np.log(4) / 0.06 + outside
    assert found.heat_loss == near(2 * np.pi * 70 / total)
    assert found.T_surface == near(20 + 70 * outside / total, 70)


@pytest.mark.parametrize(("h_air", "words"), [(6, "greatest at"), (60, "reduces the loss")])
def test_the_critical_radius_is_claimed_only_where_there_is_one(h_air, words):
    options = Options(changes={"h_air": h_air}, formats=())
    (claim,) = verify_case(catalogue()["insulated-pipe"].working(), options).result.claims
    assert words in claim.text
    assert claim.exact and claim.numeric


@pytest.mark.parametrize("h", [0.3, 3e4, 3e7])
def test_fuel_rod(h):
    _, _, found = posed("fuel-rod", h=h, power=2000 * np.pi)
    cladding = 300 + 1000 * (1 / (h * 0.0047) + np.log(47 / 41) / 17)
    assert found.T_cladding == near(cladding)
    assert found.T_pellet == near(cladding + 1000 / (6000 * 0.0041))
    assert found.T_centre == near(cladding + 1000 / (6000 * 0.0041) + 1000 / 6)


@pytest.mark.parametrize("h", [1e-3, 12, 1e5])
def test_heated_vessel(h):
    _, _, found = posed("heated-vessel", h_outside=h)
    contact = 0.02 / 0.15**2 / (4 * np.pi)
    inward = (1 / (80 * 0.1**2) + (1 / 0.1 - 1 / 0.12) / 1.2) / (4 * np.pi)
    layers = (1 / 0.12 - 1 / 0.15) / 4 + (1 / 0.15 - 1 / 0.2) / 0.5
    outward = contact + (layers + 1 / (h * 0.2**2)) / (4 * np.pi)
    T = (600 + 60 / inward + 15 / outward) / (1 / inward + 1 / outward)
    assert found.T_heater == near(T)
    assert found.heat_in == near((T - 60) / inward, 600)
    assert found.contact_drop == near((T - 15) / outward * contact, T)


@pytest.mark.parametrize("biot", BIOTS)
@pytest.mark.parametrize("half", [0.1, 3])
def test_generating_cylinder_in_radial_modes(half, biot):
    """The case expands along the axis. Expanding along the radius gives another series."""
    given = {"radius": 1, "length": 2 * half, "k": 1, "h": biot, "generation": 1, "T_ambient": 0}
    _, _, found = posed("generating-cylinder", **given)
    j0, j1 = scipy.special.j0, scipy.special.j1
    count = 40_000 if biot > 1 else 2000
    ends = np.pi * np.arange(count)  # one root lies between each two multiples of π
    zeta = find_root(lambda z: z * j1(z) - biot * j0(z), (ends[:-1], ends[1:])).x
    tanh = np.tanh(zeta * half)
    weights = 2 * j1(zeta) / (zeta**3 * (j0(zeta) ** 2 + j1(zeta) ** 2)) / (1 + zeta * tanh / biot)
    sech = 2 * np.exp(-zeta * half) / (1 + np.exp(-2 * zeta * half))
    centre = 1 / 4 + 1 / (2 * biot) - weights @ sech
    assert found.T_centre == near(centre)
    assert found.T_rim == near(1 / (2 * biot) - weights @ j0(zeta), centre)
    through_ends = 4 * np.pi * weights @ (tanh * j1(zeta))
    assert found.heat_rate_side == pytest.approx(2 * np.pi * half - through_ends, rel=1e-9)


def test_eccentric_pipe():
    _, exact, found = posed("eccentric-pipe", radius=2)
    assert found.shape_factor == near(2 * np.pi / np.arccosh((1 + 0.16 - 0.09) / 0.8))
    angle = np.linspace(0, 2 * np.pi, 11)
    cos, sin = np.cos(angle), np.sin(angle)
    assert exact.temperature(2 * cos, 2 * sin) == near(30)
    assert exact.temperature(0.6 + 0.8 * cos, 0.8 * sin) == near(150)


@pytest.mark.parametrize("ratio", [1e-4, 5, 1e4])
def test_circular_inclusion(ratio):
    _, exact, found = posed("circular-inclusion", k_inclusion=ratio, k_matrix=1)
    # A r inside and B r + C/r outside: T and flux at r = 1, and the rim's 30 K at r = 3.
    A, B, C = np.linalg.solve([[1, -1, -1], [ratio, -1, 1], [0, 3, 1 / 3]], [0, 0, 30])
    assert found.T_interface == near(50 + A)
    assert exact.temperature(0.02, 0) == near(50 + 2 * B + C / 2)


@pytest.mark.parametrize("k_x", [1e-4, 8, 1e7])
def test_the_orthotropic_plate_is_a_stretched_isotropic_one(k_x):
    p, _, found = posed("orthotropic-plate", k_x=k_x)
    k, height = mp.sqrt(k_x * p.k_y), p.height * mp.sqrt(k_x / p.k_y)
    aspect, heat_in = mp.pi * height / p.width, 2 * p.flux * p.width / mp.pi
    assert found.T_max - p.T_edges == near(heat_in / (2 * k) * mp.tanh(aspect))
    assert found.heat_rate_bottom == near(heat_in * mp.sech(aspect), heat_in)


@pytest.mark.parametrize(("angle", "height"), [(30, 0.02), (-70, 0.05), (90, 0.01), (30, 50)])
def test_anisotropic_plate_from_its_characteristic_roots(angle, height):
    p, exact, _ = posed("anisotropic-plate", angle=angle, height=height)
    turn = scipy.linalg.expm(np.radians(angle) * np.array([[0, -1], [1, 0]]))
    k = turn @ np.diag([p.k_along, p.k_across]) @ turn.T
    assert np.allclose(exact.problem.material().k, k)
    # exp iλ(x + root y) solves the equation, and two of them leave no flux through the top.
    roots, phase = np.roots([k[1, 1], 2 * k[0, 1], k[0, 0]]), 2j * mp.pi / p.wavelength
    first, second = ((k[0, 1] + k[1, 1] * root) * mp.exp(phase * root * height) for root in roots)
    one, other = (mp.exp(phase * (0.03 + root * 0.007)) for root in roots)
    wave = (second * one - first * other) / (second - first)
    assert exact.temperature(0.03, 0.007) == near(50 + 30 * wave.real)


def test_reentrant_corner_values():
    p, exact, found = posed("reentrant-corner")
    assert found.T_probe_graded == near(20 + 80 / 4 ** (1 / 3))
    assert exact.temperature([0.05, 0], [0, -0.05]) == near(20)
    # With x = u³, the flux along a face of the notch is bounded.
    u, weights = scipy.special.roots_sh_legendre(4)
    face = p.k * exact.gradient(p.arm * u**3, 0)[1] @ (3 * p.arm * u**2 * weights)
    assert exact.heat_rate("notch") == near(2 * face)


def test_the_corner_reduces_the_order_and_grading_restores_it():
    options = Options(elements=("Q2",), formats=())
    result = verify_case(catalogue()["reentrant-corner"].working(), options).result
    orders = {(s.variant, s.measure): s.observed_order for s in result.studies}
    assert result.verdict == "pass"
    assert orders["uniform", "H1"] == pytest.approx(2 / 3, abs=0.03)
    assert orders["uniform", "T_probe_uniform"] == pytest.approx(4 / 3, abs=0.1)
    assert orders["graded", "H1"] > 1.9
    assert orders["graded", "L2"] > 2.9


@pytest.mark.parametrize(
    ("id", "name", "value"),
    [
        ("annular-fin", "T_base", 25),
        ("triangular-fin", "T_base", 25),
        ("radiating-fin", "T_base", 0),
        ("radiating-fin", "emissivity", 8.5),
        ("eccentric-pipe", "T_pipe", 30),
        ("two-layer-slab", "time", 1e-12),
    ],
)
def test_refusals_name_the_parameter(id, name, value):
    with pytest.raises(InputError, match=name):
        posed(id, **{name: value})
