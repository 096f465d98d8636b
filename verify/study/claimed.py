"""What is expected of another code, which claims one order for its temperatures."""

from dataclasses import replace

from verify.plugin.model import Model
from verify.study.corners import Corner, singular_corners
from verify.study.theory import Kind, Target, Targets

# How much an error varies between unstructured meshes of one size, as a share of it. An integral
# varies least, and a single value most.
SCATTER: dict[Kind, float] = {"L2": 0.04, "H1": 0.04, "points": 0.12, "max": 0.3, "rate": 0.3}
# Limits on the finest error, so that a huge one cannot pass on its order alone.
LIMITS: dict[Kind, float] = {"H1": 0.5, "max": 0.1, "rate": 0.05}
LONE_RATE = 0.01  # the least tolerance of a heat rate that no ladder vouches for


def of_claim(mean: Target, model: Model, *, on_own_meshes: bool, is_irregular: bool) -> Targets:
    """From what the root mean square error at the solver's points must do, all the rest.

    A solver's own meshes need not be graded towards a singular corner, as the suite's are.
    """
    if mean.order is None:
        rate = Target(None, max(mean.tolerance, LONE_RATE))
        return {"L2": mean, "points": mean, "max": replace(mean, note=""), "rate": rate}
    corner = next(iter(singular_corners(model)), None)
    points = _beside(corner, mean) if on_own_meshes else mean
    targets: dict[Kind, Target] = {
        "points": points,
        "max": _largest(points, corner),
        "rate": _rate(points, corner),
        **_integrated(mean, points, corner),
    }
    # Beside a sharp corner, the few nearest points would make most of the error.
    sharp = tuple(c.point for c in singular_corners(model) if c.point and mean.order >= c.L2)
    if sharp and on_own_meshes:
        note = f"{points.note} Points beside a singular corner hardly count in it."
        targets["points"] = replace(points, avoids=sharp, note=note)
    if not is_irregular:
        return targets
    return {kind: replace(target, scatter=SCATTER[kind]) for kind, target in targets.items()}


def _beside(corner: Corner | None, target: Target) -> Target:
    if corner is None or (target.order or 0) <= corner.L2:
        return target
    note = f"Even meshes allow no more than order {corner.L2:g}, because of {corner}."
    return replace(target, order=corner.L2, note=f"{note} {target.note}".strip())


def _slower(mean: Target) -> float:
    """One order less, but at least half."""
    order = mean.order or 1
    return max(order - 1, order / 2)


def _largest(mean: Target, corner: Corner | None) -> Target:
    order = _slower(mean)
    tolerance = mean.tolerance if mean.is_stated else LIMITS["max"]
    if corner and corner.exponent <= order:
        note = f"The largest error need not fall at any order, because of {corner}."
        if not corner.exponent and not mean.is_stated:
            tolerance = 1  # in the cell at a jump, any temperature between the two is as good
        return Target(None, tolerance, note, is_stated=mean.is_stated)
    note = (
        f"The largest error need only fall at order {order:g}: at a corner or on an irregular "
        "mesh, that of a correct solver falls more slowly and less evenly than the mean."
    )
    return Target(order, tolerance, note, is_stated=mean.is_stated)


def _rate(mean: Target, corner: Corner | None) -> Target:
    """A heat rate may be taken from a gradient, which has an order less."""
    order = _slower(mean)
    if corner and corner.exponent <= order:  # that gradient is infinite at the corner
        order = corner.exponent / 2
    return Target(order or None, LIMITS["rate"])


def _integrated(claim: Target, points: Target, corner: Corner | None) -> dict[Kind, Target]:
    """A field is held to what its own meshes can do, which beside a corner is `least`."""
    order = claim.order or 1
    exponent = corner.exponent if corner else float("inf")
    note = ""
    if corner and order >= corner.L2:
        note = f"The meshes' own order may be lower than that of theory, because of {corner}."
    tolerance = max(claim.tolerance, 0.01) if claim.is_stated else claim.tolerance
    L2 = Target(
        order if exponent >= 1 else points.order,
        tolerance,
        f"{note} {claim.note}".strip(),
        least=min(order, corner.L2) if corner else order,
        corner=str(corner) if note else "",
    )
    if order <= 1 or not exponent:
        return {"L2": L2}
    return {"L2": L2, "H1": Target(order - 1, LIMITS["H1"], least=min(order - 1, exponent))}
