"""Heat that passes from one surface to another: through a contact, or by radiation."""

from typing import Any

import numpy as np

from verify.arrays import Array
from verify.errors import SolverError
from verify.fem.space import Space
from verify.problem.conditions import STEFAN_BOLTZMANN, Contact, Gap
from verify.problem.data import arguments, evaluate, slope_with_temperature
from verify.problem.gaps import layer_in
from verify.problem.problem import Problem


class Joint:
    """Each point of the near surface exchanges heat with the one that it faces."""

    def __init__(
        self, problem: Problem, space: Space, law: Contact | Gap, reference: float
    ) -> None:
        self.law, self.reference, self.absolute_zero = law, reference, problem.absolute_zero
        self.is_linear = isinstance(law, Contact) and "T" not in arguments(law.resistance)
        if isinstance(law, Gap) and (layer := layer_in(problem.geometry, law)):
            self.near = space.interface(law.first, layer.region)[0]
            far = space.probe(layer.across(self.near.sites.points), law.second)
            self.area_ratio = layer.area_ratio
        else:
            self.near, other = space.interface(law.first, law.second)
            far, self.area_ratio = other.sites, 1.0
        self.samplings = (self.near.sites.sampling, far.sampling)
        self.jump = self.samplings[0] - self.samplings[1]
        self._spreading = self.jump.T.tocsr()

    def conductance(self, near: Array, far: Array) -> Any:
        """The flux for each degree between the two rises."""
        if isinstance(self.law, Gap):
            one, other = (self.reference - self.absolute_zero + rise for rise in (near, far))
            return self.greyness() * STEFAN_BOLTZMANN * (one + other) * (one**2 + other**2)
        place = self.near.place(T=self.reference + (near + far) / 2)
        resistance = evaluate(self.law.resistance, place)
        if self.is_linear and not np.all(resistance > 0):
            raise SolverError(f"the resistance at {self.law.name} is not positive everywhere")
        return 1 / resistance

    def greyness(self) -> float:
        """The share of what black surfaces would exchange, over the near one's area."""
        assert isinstance(self.law, Gap)
        sides = [(self.law.first_emissivity, 1.0), (self.law.second_emissivity, self.area_ratio)]
        # All that leaves the smaller surface reaches the larger one.
        between = max(1.0, self.area_ratio)
        return 1 / (between + sum(share * (1 / emissivity - 1) for emissivity, share in sides))

    def loss(self, rise: Array) -> Array:
        near, far = (sampling @ rise for sampling in self.samplings)
        return np.asarray(self._spreading @ (self.near.areas * self._flux(near, far)))

    def tangent(self, rise: Array) -> Any:
        near, far = (sampling @ rise for sampling in self.samplings)
        if self.is_linear:
            return self.near.film(self.conductance(near, far), self.jump)
        slopes = (
            slope_with_temperature(lambda near: self._flux(near, far), near),
            slope_with_temperature(lambda far: self._flux(near, far), far),
        )
        pairs = zip(self.samplings, slopes, strict=True)
        return self._spreading @ sum(s.multiply((h * self.near.areas)[:, None]) for s, h in pairs)

    def _flux(self, near: Array, far: Array) -> Array:
        return np.asarray(self.conductance(near, far) * (near - far))
