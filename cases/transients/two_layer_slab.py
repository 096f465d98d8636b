r"""A two-layer slab with a stepped face.

A ceramic coating A covers a steel plate B, whose back is insulated. The face of the coating is
suddenly held at $T_s$. Find the temperatures of the interface and of the back.

## Assumptions

Constant properties in each layer, perfect contact, and a uniform start at $T_i$.

## Derivation

Measure depth by $s = \int dx/\sqrt\alpha$, in which the layers are $a$ and $b$ thick. Both then
obey $\partial T/\partial t = \partial^2 T/\partial s^2$, and differ only in their effusivities
$e = \sqrt{k\rho c}$. With $\gamma = (e_A - e_B)/(e_A + e_B)$, these modes are flat at the back, and
carry temperature and flux across the interface:

$$X_A = \cos\omega(s - a - b) + \gamma\cos\omega(s - a + b), \qquad
X_B = (1 + \gamma)\cos\omega(s - a - b).$$

They vanish on the held face if $D(\omega) = \cos\omega(a + b) + \gamma\cos\omega(a - b) = 0$. Since
$|\gamma| < 1$, $D$ changes sign between each two multiples of $\pi/(a + b)$, which brackets every
root. The Laplace transform of the step response is $X/pD$ with $p = -\omega^2$, and its residues
give

$$\frac{T - T_s}{T_s - T_i}
= \sum_n \frac{2X(\omega_n, s)}{\omega_n D'(\omega_n)}\,e^{-\omega_n^2 t}.$$
"""

from functools import cache, partial

import numpy as np
import scipy

from verify import (
    FixedTemperature,
    InputError,
    Material,
    Model,
    Problem,
    Quantity,
    case,
    exact,
    given,
    shapes,
)

MOST_TERMS = 20_000


@case("two-layer-slab", tags=["transient", "wall", "composite"])
def two_layer_slab(
    thickness_a: float = given(0.002, "m", "of the coating"),
    k_a: float = given(2, "W/(m K)", "conductivity of A"),
    density_a: float = given(5600, "kg/m³"),
    specific_heat_a: float = given(500, "J/(kg K)"),
    thickness_b: float = given(0.01, "m", "of the plate"),
    k_b: float = given(20, "W/(m K)", "conductivity of B"),
    density_b: float = given(8000, "kg/m³"),
    specific_heat_b: float = given(450, "J/(kg K)"),
    T_initial: float = given(20, "°C", "throughout the slab"),
    T_surface: float = given(500, "°C", "from t = 0 on"),
    time: float = given(8, "s", "since the step"),
) -> Model:
    A, B = Material(k_a, density_a, specific_heat_a), Material(k_b, density_b, specific_heat_b)
    ds_dx = {"A": np.sqrt(A.heat_capacity / k_a), "B": np.sqrt(B.heat_capacity / k_b)}
    a, b = thickness_a * ds_dx["A"], thickness_b * ds_dx["B"]
    e_a, e_b = k_a * ds_dx["A"], k_b * ds_dx["B"]
    gamma, step = (e_a - e_b) / (e_a + e_b), T_surface - T_initial

    def mode(layer: str, omega: np.ndarray, beyond: np.ndarray | float) -> np.ndarray:
        """X and its slope with s, at s = a + `beyond`."""
        phase = omega * (beyond - b)
        echo = omega * (beyond + b) if layer == "A" else phase
        slope = -omega * (np.sin(phase) + gamma * np.sin(echo))
        return np.array([np.cos(phase) + gamma * np.cos(echo), slope])

    @cache
    def term(n: int) -> tuple[float, float]:
        """ω, and the weight 2/ωD′."""
        bracket = np.pi / (a + b) * np.array([n, n + 1])
        omega = scipy.optimize.brentq(lambda w: mode("A", w, -a)[0], *bracket, xtol=1e-300)
        slope = -(a + b) * np.sin(omega * (a + b)) - gamma * (a - b) * np.sin(omega * (a - b))
        return omega, 2 / (omega * slope)

    def series(layer: str, x: np.ndarray, t: float) -> np.ndarray:
        count = int((a + b) / np.pi * np.sqrt(34 / t)) + 1  # the rest have decayed by e³⁴
        if count > MOST_TERMS:
            raise InputError(f"time = {t:g} s is too early for the series of so thick a slab")
        beyond = (x - thickness_a) * ds_dx[layer]
        total = np.zeros((2, len(x)))  # the sum, and its slope with s
        for batch in np.array_split(np.arange(count), count // 256 + 1):  # to bound the memory
            omega, weight = np.array([term(n) for n in batch]).T
            total += mode(layer, omega, beyond[:, None]) @ (weight * np.exp(-(omega**2) * t))
        return total

    def temperature(layer: str, x: np.ndarray, t: float) -> np.ndarray:
        return T_surface + step * series(layer, x, t)[0]

    def gradient(layer: str, x: np.ndarray, t: float) -> np.ndarray:
        return step * ds_dx[layer] * series(layer, x, t)[1]

    problem = Problem(
        shapes.wall({"A": thickness_a, "B": thickness_b}),
        {"A": A, "B": B},
        [FixedTemperature("left", T_surface)],
        T_initial=T_initial,
        duration=time,
        scale="°C",
    )
    solution = exact.formula(
        problem,
        {layer: partial(temperature, layer) for layer in "AB"},
        gradient={layer: partial(gradient, layer) for layer in "AB"},
    )
    quantities = [
        Quantity("T_interface", "°C", lambda s: s.temperature(thickness_a), "between A and B"),
        Quantity("T_back", "°C", lambda s: s.temperature(thickness_a + thickness_b), "insulated"),
        Quantity("heat_flux", "W/m²", lambda s: -s.heat_rate("left"), "inwards", integral=True),
    ]
    return Model(problem, solution, quantities)
