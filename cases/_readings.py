"""Temperatures that a benchmark publishes for a point at several times."""

from verify import Published, Quantity

SECONDS = {"s": 1, "min": 60, "h": 3600}


def reading(
    name: str, point: tuple[float, ...], time: float, unit: str, published: Published | None = None
) -> Quantity:
    """In °C. Its name ends in the time, as in T_centre_30min."""
    where = ", ".join(f"{x:g}" for x in point)
    return Quantity(
        f"T_{name}_{time:g}{unit}",
        "°C",
        lambda s: s.at(time * SECONDS[unit]).temperature(*point),
        f"at ({where}) m" if len(point) > 1 else f"at {where} m",
        published=published,
    )
