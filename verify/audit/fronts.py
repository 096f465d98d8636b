"""The balance of heat where melting begins and ends."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from verify.arrays import Array
from verify.audit.field import Field, Finding, residual
from verify.audit.survey import Interior
from verify.exact.heat_content import latent_heat
from verify.problem.fronts import meltings
from verify.problem.material import Melting

HAIR = 1e-9  # of the body's size
MOMENT = 1e-4  # of the time, over which the front's speed is found
MOST_LINES = 12


def at_fronts(field: Field) -> Iterator[Finding]:
    for region, melting in meltings(field.problem).items():
        for T in dict.fromkeys((melting.T, melting.T_end)):
            front = _Front(field, region, melting, T)
            for time in field.times:
                if (found := front.imbalance(time)) is not None:
                    yield f"the balance of heat at the front in '{region}'", found


def with_mushy_points(field: Field) -> Field:
    """A zone that is melting may be too thin for any of the usual points to lie in it."""
    interiors, bounds = dict(field.survey.interiors), field.problem.geometry.bounds
    for region, melting in meltings(field.problem).items():
        if melting.T_end == melting.T:
            continue
        middle = _Front(field, region, melting, (melting.T + melting.T_end) / 2)
        for time in field.times:
            cold, warm = (ends[:, -1:] for ends in middle.lines(time))
            point, before = middle.between(cold, warm, time), interiors[region]
            room = np.minimum(*(np.linalg.norm(point - end, axis=0) for end in (cold, warm)))
            reach = np.minimum(room, np.minimum(point - bounds[:, :1], bounds[:, 1:] - point))
            interiors[region] = Interior(
                np.hstack([before.points, point]),
                np.hstack([before.reach, reach]),
                np.append(before.is_central, np.zeros(len(room), dtype=bool)),
            )
    return replace(field, survey=replace(field.survey, interiors=interiors))


class _Front:
    """The surface at one temperature. It takes the latent heat if all melting happens there."""

    def __init__(self, field: Field, region: str, melting: Melting, T: float) -> None:
        self.field, self.region, self.melting, self.T = field, region, melting, T
        self.size = field.problem.geometry.size

    def imbalance(self, time: float) -> float | None:
        """What is conducted to the front, less what melting takes. None if there is no front."""
        cold, warm = self.lines(time)
        if not cold.size:
            return None
        points = self.between(cold, warm, time)
        onward = HAIR * self.size * (warm - cold) / np.linalg.norm(warm - cold, axis=0)
        sides = [self.field.state(points + side * onward, self.region, time) for side in (-1, 1)]
        steepest = sides[0].gradient + sides[1].gradient
        normals = steepest / np.linalg.norm(steepest, axis=0)  # towards the liquid
        into_solid, into_liquid = ((side.flux * normals).sum(axis=0) for side in sides)
        terms = [into_solid, -into_liquid]
        if self.melting.T_end == self.melting.T:
            latent = latent_heat(self.field.problem, self.region, points)
            terms.append(latent * self._freezing_speed(points, normals, time))
        noise = sum(self.field.flux_noise(side, time) for side in sides)
        return residual(terms, noise, self.field.largest_flux(time))

    def between(self, cold: Array, warm: Array, time: float) -> Array:
        """Where the front crosses each line from a cold point to a warm one, by bisection."""
        if not cold.size:
            return cold
        for _ in range(55):
            middle = (cold + warm) / 2
            is_warm = self._is_warm(middle, time)
            cold, warm = np.where(is_warm, cold, middle), np.where(is_warm, middle, warm)
        return cold

    def _is_warm(self, points: Array, time: float) -> np.ndarray:
        T = self.field.raw(points, self.region, time)[0]
        return T >= self.T if self.melting.starts == "liquid" else T > self.T

    def lines(self, time: float) -> tuple[Array, Array]:
        """From some cold points to the nearest warm ones, where all the way lies in the region."""
        points = self.field.survey.interiors[self.region].points
        is_warm = self._is_warm(points, time)
        cold, warm = points[:, ~is_warm], points[:, is_warm]
        if not (cold.size and warm.size):
            return cold[:, :0], warm[:, :0]
        cold = cold[:, :: 1 + cold.shape[1] // MOST_LINES]
        warm = warm[:, np.linalg.norm(cold[:, :, None] - warm[:, None], axis=0).argmin(axis=1)]
        body, shares = self.field.problem.geometry, np.linspace(0, 1, 17)
        ways = [body.in_region(cold + s * (warm - cold), self.region) for s in shares]
        return cold[:, np.all(ways, axis=0)], warm[:, np.all(ways, axis=0)]

    def _freezing_speed(self, points: Array, normals: Array, time: float) -> Array:
        """Of the front along its normal, through the material."""
        problem = self.field.problem
        speed = -np.broadcast_to(problem.velocity or 0.0, len(points)) @ normals
        if not problem.is_transient:
            return np.asarray(speed)
        moment = min(MOMENT * time, self.field.room_in_time(time))
        ends = [points + side * 10 * MOMENT * self.size * normals for side in (-1, 1)]
        before, after = (self.between(ends[0], ends[1], time + side * moment) for side in (-1, 1))
        return np.asarray(speed + ((after - before) * normals).sum(axis=0) / (2 * moment))
