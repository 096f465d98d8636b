"""From the text after --solver to a solver."""

import importlib
import math
import os
import shutil
import subprocess
import sys
from collections.abc import Sequence
from contextlib import redirect_stdout
from functools import cache
from numbers import Real
from pathlib import Path
from typing import Any

from verify.errors import InputError, unknown
from verify.plugin.loading import Source, cause
from verify.solvers import Solver
from verify.solvers.program import Program
from verify.study.options import Options

ADAPTERS = Path(__file__).with_name("adapters")
_CODES = {
    "calculix": "CalculiX",
    "fenicsx": "FEniCSx",
    "ngsolve": "NGSolve",
    "openfoam": "OpenFOAM",
}
# The cases run side by side, so that more threads would only fight for the cores. Open MPI, under
# FEniCSx, would start a daemon for each job and search for networks. The user's own settings win.
_ONE_PROCESS = {
    "OMP_NUM_THREADS": "1",
    "OPENBLAS_NUM_THREADS": "1",
    "OMPI_MCA_ess_singleton_isolated": "1",
    "OMPI_MCA_pml": "ob1",
    "OMPI_MCA_btl": "self",
}


def _is_order(value: Any) -> bool:
    return isinstance(value, Real) and 1 <= float(value) < math.inf


def _are_elements(value: Any) -> bool:
    return isinstance(value, list | tuple) and bool(value) and all(e in ("P1", "Q1") for e in value)


_MEMBERS = {
    "name": ("some text", lambda value: isinstance(value, str) and value.strip()),
    "elements": ('a list of "P1", "Q1" or both', _are_elements),
    "location": ('"nodes" or "cells"', lambda value: value in ("nodes", "cells")),
    "space_order": ("a number from 1 up", _is_order),
    "time_order": ("a number from 1 up, or None", lambda value: value is None or _is_order(value)),
    "solve": ("a method", callable),
}


def solver_for(options: Options) -> Solver | Program | None:
    """The other code that the options name, if any."""
    if words := options.solver_command:
        assert options.order is not None
        name = " ".join(Path(word).name if Path(word).is_absolute() else word for word in words)
        return Program(name, words, options.order, options.time_order)
    return load_solver(options.solver, options.elements) if options.solver else None


def load_solver(name: str, elements: Sequence[str] = ()) -> Solver | Program:
    """A code's name, `module:object` or `path/to/file.py:object`. A class is called to make it."""
    if name.lower() in _CODES:
        return _adapter(name.lower(), elements)
    if name.lower() == "fipy":
        return _fipy()
    where, _, attribute = name.rpartition(":")
    if not where or not attribute:
        known = ", ".join(sorted([*_CODES, "fipy"]))
        raise InputError(f"unknown solver '{name}': give {known}, module:object or file.py:object")
    try:
        with redirect_stdout(sys.stderr):
            module = _imported(where)
            if not hasattr(module, attribute):
                names = [n for n, value in vars(module).items() if hasattr(value, "solve")]
                raise unknown(f"solver in {where}", attribute, names)
            found = getattr(module, attribute)
            return _checked(found() if isinstance(found, type) else found, name)
    except InputError:
        raise
    except (Exception, SystemExit) as error:
        reason = cause(error, Path(where).resolve())
        raise InputError(f"cannot load the solver '{name}': {reason}") from None


def _adapter(code: str, elements: Sequence[str]) -> Program:
    """On linear elements, unless only quadratic ones are asked for and the code has them."""
    words = [_python_for(code), str(ADAPTERS / f"run_{code}.py")]
    environment = {name: value for name, value in _ONE_PROCESS.items() if name not in os.environ}
    if elements and {*elements} <= {"P2", "Q2"} and code != "openfoam":
        return Program(_CODES[code], words, 3, 2, ("Q2", "P2"), environment)
    return Program(_CODES[code], words, 2, 2, ("Q1", "P1"), environment)


def _python_for(code: str) -> str:
    """The Python that runs an adapter, once its code is known to be there."""
    if code == "calculix":
        return _beside("ccx", "apt-get install calculix-ccx")
    if code == "openfoam":
        return _beside("laplacianFoam", "apt-get install openfoam, or source OpenFOAM's bashrc")
    if code == "ngsolve":
        return _python_with("ngsolve", "pip install ngsolve")
    return _python_with("dolfinx", "apt-get install python3-dolfinx, or activate its environment")


def _beside(program: str, hint: str) -> str:
    if not shutil.which(program):
        raise InputError(f"the program {program} was not found: {hint}")
    return sys.executable


@cache
def _python_with(module: str, hint: str) -> str:
    """This one, or one on the PATH: a system's packages are seldom in a virtual environment."""
    on_path = (shutil.which("python3", path=folder) for folder in os.get_exec_path())
    probe = f"import importlib.util, sys; sys.exit(not importlib.util.find_spec({module!r}))"
    for python in dict.fromkeys(filter(None, [sys.executable, *on_path])):
        # From the adapters' folder, where no file of the user's can pass for the module.
        words = [str(Path(python).absolute()), "-c", probe]
        if subprocess.run(words, cwd=ADAPTERS, capture_output=True, check=False).returncode == 0:
            return words[0]
    raise InputError(f"no Python on the PATH has {module}: {hint}")


def _fipy() -> Solver:
    try:
        from verify.solvers.fipy.adapter import FiPy
    except ImportError as error:
        raise InputError(f"FiPy cannot be imported ({error}): pip install fipy") from None
    return FiPy()


def _imported(where: str) -> Any:
    """Modules beside the file, or in the working folder, are found after the installed ones."""
    file = Path(where).resolve()
    is_file = where.endswith(".py")
    if is_file and not file.is_file():
        raise InputError(f"the solver's file {where} does not exist")
    if (folder := str(file.parent if is_file else Path.cwd())) not in sys.path:
        sys.path.append(folder)
    if is_file:
        return Source(file, file.parent)._imported()
    try:
        return importlib.import_module(where)
    except ModuleNotFoundError as error:
        raise InputError(f"cannot import the solver's module {where}: {error}") from None


def _checked(solver: Any, name: str) -> Solver:
    for member, (wanted, is_right) in _MEMBERS.items():
        if not hasattr(solver, member):
            raise InputError(f"the solver '{name}' lacks `{member}`, which is {wanted}")
        if not is_right(value := getattr(solver, member)):
            raise InputError(f"`{member}` of the solver '{name}' must be {wanted}, not {value!r}")
    return solver
