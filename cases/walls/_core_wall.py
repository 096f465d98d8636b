"""The wall with a heated core, which two cases share."""

from dataclasses import dataclass

from verify import Convection, InputError, Inverse, Material, Problem, Solution, given, shapes

# The data of the exam, which poses both cases on one wall.
THICKNESS_A = given(0.03, "m", "of A")
THICKNESS_B = given(0.06, "m", "of the whole of B")
THICKNESS_C = given(0.02, "m", "of C")
K_A = given(25, "W/(m K)", "conductivity of A")
K_C = given(50, "W/(m K)", "conductivity of C")
H = given(1000, "W/(m² K)", "on a cooled face")
T_AMBIENT = given(25, "°C", "of the coolant")
T_AB_MEASURED = given(261, "°C", "between A and B, with both faces cooled")
T_BC_MEASURED = given(211, "°C", "between B and C, with both faces cooled")


@dataclass(frozen=True)
class CoreWall:
    """Everything that is known. B's generation and conductivity are not."""

    thickness_a: float
    thickness_b: float
    thickness_c: float
    k_a: float
    k_c: float
    h: float
    T_ambient: float
    T_ab: float
    T_bc: float

    def problem(self, generation: float, k_b: float, *, left_is_cooled: bool = True) -> Problem:
        layers = {"A": self.thickness_a, "B": self.thickness_b, "C": self.thickness_c}
        cooled = ["left", "right"] if left_is_cooled else ["right"]
        return Problem(
            shapes.wall(layers, start=-self.thickness_a - self.thickness_b / 2),
            {
                "A": Material(self.k_a),
                "B": Material(k_b, generation=generation),
                "C": Material(self.k_c),
            },
            [Convection(face, self.h, self.T_ambient) for face in cooled],
            scale="°C",
        )

    def interfaces(self, s: Solution) -> tuple[float, float]:
        return s.temperature(-self.thickness_b / 2), s.temperature(self.thickness_b / 2)

    def identified(self) -> tuple[float, float]:
        """B's generation and conductivity, in closed form."""
        flux_left = (self.T_ab - self.T_ambient) / (1 / self.h + self.thickness_a / self.k_a)
        flux_right = (self.T_bc - self.T_ambient) / (1 / self.h + self.thickness_c / self.k_c)
        colder_side_takes_more = (flux_right - flux_left) * (self.T_ab - self.T_bc) > 0
        if min(flux_left, flux_right) <= 0 or not colder_side_takes_more:
            raise InputError(
                f"T_ab_measured = {self.T_ab:g} and T_bc_measured = {self.T_bc:g} cannot both be "
                "met with this h, k_a, k_c and these thicknesses: both must exceed T_ambient, and "
                "the colder side must take more heat, or k_b would not be positive"
            )
        k_b = (flux_right - flux_left) * self.thickness_b / (2 * (self.T_ab - self.T_bc))
        return (flux_left + flux_right) / self.thickness_b, k_b

    def inverse(self) -> Inverse:
        """The same two unknowns, for the numerical side to find by solving forwards."""

        def misfit(s: Solution) -> list[float]:
            T_ab, T_bc = self.interfaces(s)
            return [T_ab - self.T_ab, T_bc - self.T_bc]

        rough_generation = self.h * (self.T_ab - self.T_ambient) / self.thickness_b
        return Inverse(self.problem, [rough_generation, self.k_a], misfit)
