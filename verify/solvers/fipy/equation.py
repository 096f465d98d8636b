"""The equation that FiPy is given:  capacity ∂θ/∂t = ∇·(Γ ∇θ) + gain − sink (θ − about)."""

import warnings
from typing import Any, NamedTuple

import numpy as np
import scipy

from verify.arrays import Array

with warnings.catch_warnings():
    warnings.simplefilter("ignore", DeprecationWarning)  # FiPy 4.0 imports numpy.core
    import fipy
    from fipy.solvers.scipy import LinearLUSolver


class Terms(NamedTuple):
    conductance: Array  # Γ, on faces
    gain: Array
    sink: Array
    about: Array


class Equation:
    def __init__(self, lines: list[Array], capacity: Array | None) -> None:
        spacings = {f"d{axis}": np.diff(x) for axis, x in zip("xyz", lines, strict=False)}
        grid = (fipy.Grid1D, fipy.Grid2D, fipy.Grid3D)[len(lines) - 1](**spacings)
        self.cells_of_faces = np.ma.filled(grid.faceCellIDs, -1)
        self._capacity, self._volumes = capacity, np.asarray(grid.cellVolumes)
        self._rise = fipy.CellVariable(grid, value=0.0, hasOld=True)
        self._conductance = fipy.FaceVariable(grid, value=1.0)
        self._source, self._sink = (fipy.CellVariable(grid, value=0.0) for _ in range(2))
        balance = (
            fipy.DiffusionTerm(self._conductance)
            - fipy.ImplicitSourceTerm(self._sink)
            + self._source
        )
        if capacity is not None:
            balance = fipy.TransientTerm(fipy.CellVariable(grid, value=capacity)) == balance
        self._equation = balance
        self._equation.cacheMatrix()
        # The default tolerance is relative to the right-hand side, and can freeze a transient.
        self._solver = LinearLUSolver(tolerance=1e-14, criterion="initial", iterations=2)
        self._dt: float | None = None
        self._factors: Any = None

    def solve(self, terms: Terms, dt: float | None = None) -> Array:
        self._conductance.value, self._sink.value = terms.conductance, terms.sink
        self._source.value = terms.gain + terms.sink * terms.about
        self._equation.solve(var=self._rise, dt=dt, solver=self._solver)
        self._dt, self._factors = dt, None
        return np.array(self._rise.value)

    def step(self, terms: Terms, old: Array, dt: float) -> Array:
        """Backward Euler. FiPy would assemble afresh each time, so its matrix is kept while it serves."""
        assert self._capacity is not None
        if not self._matrix_serves(terms, dt):
            self._rise.value = old
            self._rise.updateOld()
            return self.solve(terms, dt)
        if self._factors is None:
            self._factors = scipy.sparse.linalg.splu(self._equation.matrix.matrix.tocsc())
        load = self._capacity * old / dt + terms.gain + self._sink.value * terms.about
        return np.asarray(self._factors.solve(self._volumes * load))

    def _matrix_serves(self, terms: Terms, dt: float) -> bool:
        """The sink only multiplies the small θ − about, so a stale one keeps the order."""
        return (
            dt == self._dt
            and np.array_equal(terms.conductance, self._conductance.value)
            and np.allclose(terms.sink, self._sink.value, rtol=0.2, atol=0)
        )
