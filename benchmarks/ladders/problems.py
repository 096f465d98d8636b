"""Cases of the catalogue, stated again as plain data for solvers that import nothing of the suite.

A problem is a dictionary. A pair, such as ("h", "outer"), is one kind of data in one place.
"power" is that of r in the weight, and "zero" is absolute zero on the case's scale.
"""

from functools import partial

import numpy as np

CELSIUS = {"zero": -273.15}


def body(layers, *, start=0.0, power=0, **more):
    ends = ("inner", "outer") if power else ("left", "right")
    return {"layers": layers, "start": start, "power": power, "ends": ends, "zero": 0.0, **more}


def at(place, **data):
    return {(kind, place): value for kind, value in data.items()}


def film(place, h, ambient):
    return at(place, h=h, ambient=ambient)


def solid(p, **more):
    return at("body", k=p.k, rho=p.density, c=p.specific_heat, **more)


def contact_wall(p):
    return (
        body(dict.fromkeys("ABC", p.thickness), **CELSIUS)
        | at("A", k=p.k_a)
        | at("B", k=p.k_b, source=p.generation)
        | at("C", k=p.k_c)
        | at("A|B", R=p.contact_ab)
        | at("B|C", R=p.contact_bc)
        | at("left", T=p.T_left)
        | at("right", T=p.T_right)
    )


def three_layer_wall(p):
    k = at("A", k=p.k_a) | at("B", k=p.k_b) | at("C", k=p.k_c)
    held = at("left", T=p.T_left) | at("right", T=p.T_right)
    return body(dict.fromkeys("ABC", p.thickness), **CELSIUS) | k | held


def film_heater(p):
    k = at("A", k=p.k_a) | at("B", k=p.k_b) | at("A|B", heater=p.heater_flux)
    held = at("left", T=p.T_left) | at("right", T=p.T_right)
    return body(dict.fromkeys("AB", p.thickness), **CELSIUS) | k | held


def generating_wall(p):
    k = at("A", k=p.k_a) | at("B", k=p.k_b, source=p.generation)
    films = film("left", p.h, p.T_ambient) | film("right", p.h, p.T_ambient)
    return body(dict.fromkeys("AB", p.thickness), start=-p.thickness) | k | films


def fuel_rod(p):
    return (
        body({"fuel": p.radius, "cladding": p.cladding}, power=1, **CELSIUS)
        | at("fuel", k=p.k_fuel, source=p.power / (np.pi * p.radius**2))
        | at("cladding", k=p.k_cladding)
        | at("fuel|cladding", R=1 / p.h_gap)
        | film("outer", p.h, p.T_coolant)
    )


def heated_vessel(p):
    layers = {"liner": p.liner, "shell": p.shell, "jacket": p.jacket}
    return (
        body(layers, start=p.inner_radius, power=2, **CELSIUS)
        | {("k", name): getattr(p, f"k_{name}") for name in layers}
        | at("liner|shell", heater=p.power / (4 * np.pi * (p.inner_radius + p.liner) ** 2))
        | at("shell|jacket", R=p.resistance)
        | film("inner", p.h_inside, p.T_inside)
        | film("outer", p.h_outside, p.T_outside)
    )


def insulated_pipe(p):
    layers = {"pipe": p.wall, "insulation": p.insulation}
    k = at("pipe", k=p.k_pipe) | at("insulation", k=p.k_insulation)
    films = film("inner", p.h_water, p.T_water) | film("outer", p.h_air, p.T_air)
    return body(layers, start=p.inner_radius, power=1, **CELSIUS) | k | films


def sand(power, p):
    return body({"body": p.thickness}, start=p.r_inner if power else 0, power=power)


def flux_and_film(power, p):
    problem = sand(power, p) | at("body", k=p.k, source=p.generation)
    first, last = problem["ends"]
    return problem | at(first, flux=p.inflow) | film(last, p.h, p.T_ambient)


def varying_k(power, p):
    problem = sand(power, p) | at("body", k=p.k_0) | {"k_slope": p.k_slope / p.k_0}
    return problem | {("T", end): getattr(p, f"T_{end}") for end in problem["ends"]}


def heated_varying_k(power, p):
    problem = sand(power, p) | at("body", k=p.k_0, source=p.generation)
    held = problem["ends"] if power else ["right"]
    return problem | {"k_slope": p.k_slope / p.k_0} | {("T", end): p.T_surface for end in held}


def nafems_t2(p):
    faces = at("left", T=p.T_held) | at("right", emissivity=p.emissivity, ambient=p.T_ambient)
    return body({"body": p.length}) | at("body", k=p.k) | faces


def fin(p, area, perimeter, start=0.0, **more):
    section = {"area": np.poly1d(area), "perimeter": np.poly1d(perimeter)}
    return body({"body": p.length}, start=start, **section, **more) | at("body", k=p.k)


def pin_fin(p):
    pin = fin(p, np.pi * p.diameter**2 / 4, np.pi * p.diameter, **CELSIUS)
    return pin | at("left", T=p.T_base) | film("side", p.h, p.T_ambient)


def annular_fin(p):
    disc = fin(p, [2 * np.pi * p.thickness, 0], [4 * np.pi, 0], p.tube_radius, **CELSIUS)
    return disc | at("left", T=p.T_base) | film("side", p.h, p.T_ambient)


def triangular_fin(p):
    wedge = fin(p, [p.width * p.thickness / p.length, 0], 2 * p.width, **CELSIUS)
    return wedge | at("right", T=p.T_base) | film("side", p.h, p.T_ambient)


def radiating_fin(p):
    pin = fin(p, np.pi * p.diameter**2 / 4, np.pi * p.diameter)
    return pin | at("left", T=p.T_base) | at("side", emissivity=p.emissivity, ambient=0.0)


def nafems_t3(p):
    def swing(t):
        return p.amplitude * np.sin(2 * np.pi * t / p.period)

    bar = body({"body": p.length}, time=p.duration, **CELSIUS) | solid(p, initial=0.0)
    return bar | at("left", T=0.0) | at("right", T=swing)


def slab_flux(p):
    slab = body({"body": p.thickness}, time=p.time, **CELSIUS) | solid(p, initial=p.T_initial)
    return slab | at("right", flux=p.flux)


def slab_convection(p):
    slab = body({"body": p.thickness}, start=-p.thickness / 2, time=p.time, **CELSIUS)
    films = film("left", p.h, p.T_ambient) | film("right", p.h, p.T_ambient)
    return slab | solid(p, initial=p.T_initial) | films


def slab_generation(p):
    half = body({"body": p.thickness / 2}, time=p.time, **CELSIUS)
    return half | solid(p, initial=p.T_faces, source=p.generation) | at("right", T=p.T_faces)


def two_layer_slab(p):
    return (
        body({"A": p.thickness_a, "B": p.thickness_b}, time=p.time, **CELSIUS)
        | at("A", k=p.k_a, rho=p.density_a, c=p.specific_heat_a, initial=p.T_initial)
        | at("B", k=p.k_b, rho=p.density_b, c=p.specific_heat_b, initial=p.T_initial)
        | at("left", T=p.T_surface)
    )


def quenched(power, p):
    radius = p.radius if power == 1 else p.diameter / 2
    round_body = body({"body": radius}, power=power, time=p.time, **CELSIUS)
    return round_body | solid(p, initial=p.T_initial) | film("outer", p.h, p.T_ambient)


def short_cylinder(p):
    return quenched(1, p) | {"height": p.length / 2} | film("top", p.h, p.T_ambient)


def generating_cylinder(p):
    rod = body({"body": p.radius}, power=1, height=p.length / 2, **CELSIUS)
    films = film("outer", p.h, p.T_ambient) | film("top", p.h, p.T_ambient)
    return rod | at("body", k=p.k, source=p.generation) | films


def orthotropic_plate(p):
    plate = body({"body": p.width}, height=p.height, k_across=p.k_y / p.k_x, **CELSIUS)
    held = {("T", edge): p.T_edges for edge in ("left", "right", "bottom")}
    return plate | at("body", k=p.k_x) | at("top", flux=p.flux) | {"wave": np.pi / p.width} | held


PROBLEMS = {
    **{
        pose.__name__.replace("_", "-"): pose
        for pose in (
            *(contact_wall, three_layer_wall, film_heater, generating_wall, nafems_t2),
            *(fuel_rod, heated_vessel, insulated_pipe),
            *(pin_fin, annular_fin, triangular_fin, radiating_fin),
            *(nafems_t3, slab_flux, slab_convection, slab_generation, two_layer_slab),
            *(short_cylinder, generating_cylinder, orthotropic_plate),
        )
    },
    **{
        f"sand-{shape}-{number}": partial(pose, power)
        for power, shape in enumerate(("slab", "tube", "sphere"))
        for number, pose in ((2, varying_k), (3, heated_varying_k), (4, flux_and_film))
    },
    "long-cylinder": partial(quenched, 1),
    "warming-sphere": partial(quenched, 2),
}
