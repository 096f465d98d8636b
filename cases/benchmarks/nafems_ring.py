r"""NAFEMS, axisymmetric: a ring that is heated on part of its bore.

A steel ring reaches from $r = a$ to $b$, and has the height $H$. Its top, bottom and outside are at
273.15 K. The middle 60 mm of its bore take in a flux, and the rest is insulated. Find the
temperature 20 mm into the wall, level with the edge of the heated band. Half is modelled.

## Assumptions

Steady conduction with constant $k$. The data and the published 332.97 K come from a public
transcription, not from NAFEMS's own text. The limit of 0.01 K is our own.

## Derivation

With $z$ from the middle, the band's half-height $w$, and $\lambda = n\pi/H$ for odd $n$,

$$T - T_0 = \frac{4q}{kH}\sum\frac{\sin\lambda w\,\cos\lambda z}{\lambda^2}\;
\frac{K_0(\lambda r)I_0(\lambda b) - I_0(\lambda r)K_0(\lambda b)}
{K_1(\lambda a)I_0(\lambda b) + I_1(\lambda a)K_0(\lambda b)}.$$

At the probe this converges quickly, and gives `T_series`. On the bore it does not, so each mesh is
compared with the one before. Where the flux jumps, $T$ varies as $r\ln r$, and the cells shrink as
$h^3$.
"""

import numpy as np
import scipy

from verify import (
    FixedTemperature,
    Focus,
    Formula,
    HeatFlux,
    Material,
    Model,
    Problem,
    Published,
    Quantity,
    Setup,
    case,
    given,
    shapes,
)

BORE, PROBE, OUTSIDE = 0.02, 0.04, 0.1  # radii, in m
HEIGHT, BAND = 0.14, 0.03  # H and w, in m
T_HELD = 273.15


def resistance() -> float:
    """k (T − T₀)/q at the probe, in m."""
    I0, I1, K0, K1 = scipy.special.i0, scipy.special.i1, scipy.special.k0, scipy.special.k1
    lam = np.arange(1, 120, 2) * np.pi / HEIGHT
    a, r, b = lam * BORE, lam * PROBE, lam * OUTSIDE
    radial = (K0(r) * I0(b) - I0(r) * K0(b)) / (K1(a) * I0(b) + I1(a) * K0(b))
    return 4 / HEIGHT * np.sum(np.sin(lam * BAND) * np.cos(lam * BAND) * radial / lam**2)


@case("nafems-ring", tags=["benchmark", "nafems", "cylinder", "2d"], source="NAFEMS, axisymmetric")
def nafems_ring(
    k: float = given(52, "W/(m K)"), heat_flux: float = given(5e5, "W/m²", "q", sign="positive")
) -> Setup:
    half = shapes.tiled(
        {"r": (BORE, OUTSIDE), "z": (0, BAND, HEIGHT / 2)},
        boundary=lambda r, z: "band" if r == BORE and z < BAND else None,
        focus=[Focus("r", BORE, BAND, power=3), Focus("z", BAND, BAND, power=3)],
    )
    problem = Problem(
        shapes.mirrored(half, "z"),
        Material(k),
        [
            HeatFlux("band", heat_flux),
            FixedTemperature("outer", T_HELD),
            FixedTemperature("top", T_HELD),
        ],
    )
    published = Published(332.97, 0.01, own_limit=True)
    probe = Quantity("T_probe", "K", lambda s: s.temperature(PROBE, BAND), published=published)
    return Setup(
        [Model(problem, None, [probe], elements=["Q1", "Q2"])],
        formulas=[Formula("T_series", "K", T_HELD + heat_flux / k * resistance())],
    )
