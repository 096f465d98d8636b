"""What the user asked of a run."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from verify.plugin.parameters import Value

MODELS = ("1d", "axisymmetric", "2d", "3d")
FORMATS = ("html", "md", "json", "junit")
MAX_UNKNOWNS = 2_500_000
MAX_STEPS = 10_000


@dataclass(frozen=True)
class Options:
    """An empty `models` or `elements` means all. Without `cells` or `steps`, a study picks its own."""

    changes: Mapping[str, Value] = field(default_factory=dict)
    models: tuple[str, ...] = ()
    elements: tuple[str, ...] = ()
    cells: tuple[int, ...] = ()
    steps: tuple[int, ...] = ()
    max_unknowns: int = MAX_UNKNOWNS
    max_steps: int = MAX_STEPS
    formats: tuple[str, ...] = FORMATS
    solver: str | None = None
    solver_command: tuple[str, ...] = ()  # its words
    order: float | None = None  # of that command, in space
    time_order: float | None = None
    out: str = "reports"  # where a program's jobs are kept
    timeout: float = 600.0  # for one case

    @property
    def wants_pages(self) -> bool:
        return "html" in self.formats or "md" in self.formats

    @property
    def is_plain(self) -> bool:
        """Whether every case runs as its author wrote it."""
        chosen = (self.changes, self.models, self.elements, self.cells, self.steps)
        return not any(chosen) and (self.max_unknowns, self.max_steps) == (MAX_UNKNOWNS, MAX_STEPS)
