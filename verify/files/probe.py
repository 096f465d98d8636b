"""Where a user says that a history was measured."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Probe:
    """The position is in metres. The column need not be named if there is no choice."""

    column: str | None
    position: tuple[float, ...]

    def __str__(self) -> str:
        place = ",".join(f"{x:g}" for x in self.position)
        return f"{self.column}={place}" if self.column else place
