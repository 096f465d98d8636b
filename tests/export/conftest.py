import ctypes
import runpy
import shutil
import subprocess

import pytest

from verify import case
from verify.export.exporting import Request, export_case


@pytest.fixture
def export(tmp_path):
    """Exports a model of the test's own, into tmp_path."""

    def run(model, **asked):
        made = case("made")(lambda: model)
        return export_case(made, Request(**{"cells": (2, 4), **asked}), tmp_path)

    return run


def _python(folder):
    functions = runpy.run_path(str(folder / "data.py"))
    return lambda calls: [float(functions[name](*values)) for name, values in calls]


def _c(folder):
    flags = ["-std=c99", "-Wall", "-Werror", "-shared", "-fPIC"]
    subprocess.run(["gcc", *flags, "data.c", "-o", "data.so", "-lm"], cwd=folder, check=True)
    library = ctypes.CDLL(str(folder / "data.so"))

    def call(name, values):
        function = getattr(library, name)
        function.restype = ctypes.c_double
        return function(*map(ctypes.c_double, values))

    return lambda calls: [call(*each) for each in calls]


def _fortran(folder):
    def run(calls):
        lines = [
            f"print *, {name}({', '.join(f'{v:.3f}d0' for v in values)})" for name, values in calls
        ]
        (folder / "main.f90").write_text("\n".join(["use heat_data", *lines, "end\n"]))
        build = ["gfortran", "-std=f2008", "data.f90", "main.f90", "-o", "main"]
        subprocess.run(build, cwd=folder, check=True)
        return list(map(float, subprocess.check_output([folder / "main"], text=True).split()))

    return run


@pytest.fixture(params=["Python", "C", "Fortran"])
def language(request):
    """Its name, and a function that takes a folder and (name, arguments) pairs to their values."""
    compiler, load = {
        "Python": (None, _python),
        "C": ("gcc", _c),
        "Fortran": ("gfortran", _fortran),
    }[request.param]
    if compiler and not shutil.which(compiler):
        pytest.skip(f"{compiler} is not installed")
    return request.param, lambda folder, calls: load(folder)(calls)
