"""Cases made from names in Beck's notation, such as X22B10T0."""

import inspect
from pathlib import Path

from verify.plugin.beck.notation import NOTATION, is_name, read
from verify.plugin.beck.posing import Name
from verify.plugin.definition import Case
from verify.plugin.loading import Source
from verify.plugin.model import Model

__all__ = ["NAMES", "NOTATION", "is_name", "read"]


def case_of(name: Name) -> Case:
    def pose(**values: float) -> Model:
        return name.model(values)

    keyword = inspect.Parameter.KEYWORD_ONLY
    parameters = dict(name.parameters())  # two endless axes share one probe
    arguments = [inspect.Parameter(n, keyword, default=p) for n, p in parameters.items()]
    vars(pose)["__signature__"] = inspect.Signature(arguments)
    pose.__doc__ = name.statement()
    return Case(name.text.lower(), ("transient",) if name.start else (), NOTATION, pose)


class Names(Source):
    """In place of a file of cases. A worker makes a case again from its id alone."""

    def case(self, id: str) -> Case:
        return case_of(read(id))


NAMES = Names(Path(__file__).resolve(), Path(__file__).resolve().parent)
