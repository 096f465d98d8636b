"""The two questions that are put to a fin of varying section."""

from verify import InputError, Quantity


def rate_and_efficiency(
    base: str, about: str, wetted_area: float, h: float, excess: float
) -> list[Quantity]:
    """The heat in through the end `base`, and its share of the ideal.

    An ideal fin is at its base's temperature throughout, which is `excess` above the fluid's.
    """
    if excess == 0:
        raise InputError("T_base equals T_ambient, so the fin has no efficiency")
    ideal = wetted_area * h * excess
    return [
        Quantity("heat_rate", "W", lambda s: -s.heat_rate(base), about, integral=True),
        Quantity("efficiency", "", lambda s: -s.heat_rate(base) / ideal, integral=True),
    ]
