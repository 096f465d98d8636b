"""Cell-centred finite volumes in one dimension, with BDF2 in time and Picard's iteration.

The unknowns form a chain: a surface, the cells, the other surface. Keys of the problem that no case
sets, such as "euler", switch mistakes on.
"""

import numpy as np

SIGMA = 5.670374419e-8


def solve(problem, cells, grading=0.0):
    """The cells' centres and temperatures, with so many cells in each layer and as many steps."""
    chain = Chain(problem, cells, grading)
    if "time" not in problem:
        T = chain.settled(np.full(chain.size, problem.get("guess", 300.0)), 0.0, 0, 0)
        return chain.centres[None], T[1:-1]
    steps = problem.get("steps", 2 * cells)
    dt, capacity = problem["time"] / steps, chain.padded(chain.capacity)
    history = [np.pad(chain.in_cells("initial"), 1, "edge")]
    for step in range(1, steps + 1 + problem.get("extra_steps", 0)):
        if step == 1 or problem.get("euler"):
            rate, past = 1, history[-1]
        else:
            rate, past = 1.5, 2 * history[-1] - history[-2] / 2
        t = 0.0 if problem.get("frozen_data") else step * dt
        history.append(chain.settled(history[-1], t, rate * capacity / dt, past * capacity / dt))
    return chain.centres[None], history[-1][1:-1]


class Chain:
    def __init__(self, problem, cells, grading):
        self.problem, self.cells, self.names = problem, cells, list(problem["layers"])
        even = np.linspace(0, 1, cells + 1)[1:]
        shares = even + grading * even * (1 - even)
        breaks = problem["start"] + np.cumsum([0, *problem["layers"].values()])
        inner = breaks[:-1, None] + np.diff(breaks)[:, None] * shares
        self.faces = np.append(breaks[0], inner)
        self.centres, self.widths = (self.faces[1:] + self.faces[:-1]) / 2, np.diff(self.faces)
        self.size, self.areas = len(self.centres) + 2, self.area(self.faces)
        mean_area = (self.areas[:-1] + 4 * self.area(self.centres) + self.areas[1:]) / 6
        self.volumes = mean_area * self.widths
        self.capacity = self.in_cells("rho") * self.in_cells("c") * self.volumes

    def area(self, x):
        return self.problem["area"](x) if "area" in self.problem else x ** self.problem["power"]

    def in_cells(self, kind):
        return np.repeat([float(self.problem.get((kind, n), 0)) for n in self.names], self.cells)

    def at_faces(self, kind):
        values = np.zeros(len(self.faces))
        for index, pair in enumerate(zip(self.names, self.names[1:], strict=False), 1):
            values[index * self.cells] = self.problem.get((kind, "|".join(pair)), 0)
        return values

    def padded(self, values):
        return np.pad(values, 1)

    def settled(self, T, t, storing, stored):
        problem = self.problem
        is_linear = "k_slope" not in problem and not any("emissivity" in key for key in problem)
        for _ in range(1 if is_linear else problem.get("iterations", 400)):
            matrix, load = self.system(T, t)
            matrix, load, last = matrix + np.diag(storing + 0 * T), load + stored, T
            if "sweeps" in problem:
                return gauss_seidel(matrix, load, T, problem["sweeps"])
            T = np.linalg.solve(matrix, load)
            if np.abs(T - last).max() < 1e-11 * np.abs(T).max():
                break
            if not is_linear and "iterations" not in problem:
                T = (T + last) / 2
        return T

    def system(self, T, t):
        problem = self.problem
        seen = problem.get("k_frozen_at", T[1:-1] + problem.get("k_shift", 0))
        k = self.in_cells("k") * (1 + problem.get("k_slope", 0) * seen)
        half = self.padded(self.widths / 2 / k)
        for end, index in zip(problem["ends"], (0, -1), strict=True):
            half[index] = problem.get(("half_cell", end), 0) * half[1 if index == 0 else -2]
        resistance = half[:-1] + half[1:] + self.at_faces("R")
        if problem.get("arithmetic_mean"):
            resistance[1:-1] = np.diff(self.centres) / ((k[1:] + k[:-1]) / 2)
        links = np.maximum(self.areas, 1e-9 * self.areas.max()) / resistance
        matrix = np.diag(np.append(links, 0) + np.append(0, links))
        matrix -= np.diag(links, 1) + np.diag(links, -1)
        x = (self.centres - self.faces[0]) / np.ptp(self.faces)
        source = self.in_cells("source") * (1 + problem.get("source_tilt", 0) * (x - 0.5))
        load = self.padded(source * (self.widths if problem.get("bare_source") else self.volumes))
        heat = self.at_faces("heater") * self.areas
        load[:-1] += heat * half[1:] / resistance
        load[1:] += heat * half[:-1] / resistance
        if "perimeter" in problem:
            h, gain = self.exchange("side", T[1:-1])
            wetted = problem["perimeter"](self.centres) * self.widths
            matrix += np.diag(self.padded(h * wetted))
            load += self.padded(gain * wetted)
        self.add_strays(matrix, load, k)
        for end, index in zip(problem["ends"], (0, -1), strict=True):
            h, gain = self.exchange(end, T[index])
            matrix[index, index] += h * self.areas[index]
            load[index] += gain * self.areas[index]
            if (held := problem.get(("T", end))) is not None:
                matrix[index] = 0
                matrix[index, index], load[index] = 1, held(t) if callable(held) else held
        return matrix, load

    def exchange(self, place, T):
        """h and the gain, such that h T − gain leaves."""
        h, ambient, flux = (self.problem.get((kind, place), 0) for kind in ("h", "ambient", "flux"))
        near, far = T - self.problem["zero"], ambient - self.problem["zero"]
        h += self.problem.get(("emissivity", place), 0) * SIGMA * (near + far) * (near**2 + far**2)
        return h, h * ambient + flux

    def add_strays(self, matrix, load, k):
        """Terms that do not belong in the equation, each as a share of conduction."""
        length, rows = np.ptp(self.faces), np.arange(1, self.size - 1)
        x = np.concatenate([self.faces[:1], self.centres, self.faces[-1:]])
        drift = self.problem.get("drift", 0) * k / length * self.volumes / (x[2:] - x[:-2])
        matrix[rows, rows + 1] += drift
        matrix[rows, rows - 1] -= drift
        matrix[rows, rows] += self.problem.get("leak", 0) * k / length**2 * self.volumes


def gauss_seidel(matrix, load, T, sweeps):
    lower = np.linalg.inv(np.tril(matrix))
    exact = np.linalg.solve(matrix, load)
    return exact + np.linalg.matrix_power(-lower @ np.triu(matrix, 1), sweeps) @ (T - exact)
