"""The exact solution of a problem, from its statement alone."""

from verify.checking import checked
from verify.exact.base import Exact
from verify.exact.general.box import Box
from verify.exact.general.kirchhoff import Kirchhoff
from verify.exact.general.line import Line
from verify.exact.general.reading import OutOfReach
from verify.exact.general.shooting import Shooting
from verify.problem.block import Ball, Block
from verify.problem.problem import Problem


@checked
def solve(problem: Problem, *, periodic: bool = False) -> Exact:
    """The exact solution, to 1e-10 of the range, or an InputError that names what is in the way.

    With `periodic`, it is the state that repeats once the start is forgotten, and its `problem`
    starts in that state. A Table then repeats with the duration as its period.
    """
    body = problem.geometry
    if problem.needs:
        raise OutOfReach(f"it has more than plain conduction: {', '.join(problem.needs)}")
    if isinstance(body, Ball):
        raise OutOfReach("it is a sphere's r–z section. Solve the sphere, and use Model.in_2d()")
    if not isinstance(body, Block):
        raise OutOfReach("its body comes from a mesh file")
    if periodic and not (problem.is_transient and body.dimension == 1):
        raise OutOfReach("a periodic state is found for 1-D problems that have a duration")
    has_k_of_T = any("T" in problem.material(region).k_arguments for region in body.regions)
    if problem.is_transient and has_k_of_T:
        raise OutOfReach("k depends on T in a transient")
    if body.dimension > 1:
        return Kirchhoff(problem) if has_k_of_T else Box(problem)
    has_nonlinear_face = not all(condition.is_linear for condition in problem.conditions)
    if not problem.is_transient and (has_k_of_T or has_nonlinear_face):
        return Shooting(problem)
    return Line(problem, periodic=periodic)
