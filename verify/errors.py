"""The two ways in which heat-verify refuses to go on."""

from collections.abc import Iterable
from difflib import get_close_matches


class InputError(ValueError):
    """The request cannot be met as it stands. The command line prints the message and exits 2."""


class NeverReached(InputError):
    """A temperature that `when` waits for. A coarse level may miss one that finer levels reach."""


class SolverError(RuntimeError):
    """A well-formed problem could not be solved. Its case gets the verdict `error`."""


def unknown(what: str, name: str, known: Iterable[str]) -> InputError:
    """The error for a wrong name, with the nearest right one."""
    by_lower_case = {choice.lower(): choice for choice in known}
    if not by_lower_case:
        return InputError(f"unknown {what} '{name}': there is none to choose from")
    nearest = get_close_matches(str(name).lower(), by_lower_case, n=1, cutoff=0)[0]
    message = f"unknown {what} '{name}'; did you mean '{by_lower_case[nearest]}'?"
    if 1 < len(by_lower_case) <= 16:
        message += f" The choices are {', '.join(by_lower_case.values())}."
    return InputError(message)
