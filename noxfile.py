"""`nox -s verify`, `tests`, `slow`, `lowest`, `lint`, `types`, `faults`, `peers`, `ladders` and `bench`.

Arguments follow `--`.
"""

import json

import nox

nox.needs_version = ">=2024.4"
nox.options.sessions = ["lint", "types", "tests", "verify"]
nox.options.reuse_venv = "yes"

PYTEST = ("pytest", "--numprocesses", "auto", "--timeout", "300")
SLOW_IN_FIPY = ["bestest-gc10a", "heated-brick", "iso-10211-3", "sfpe-1", "sfpe-7", "sfpe-8"]
PEER_CASES = {
    "calculix": ["heated-vessel", "radiating-fin", "slab-convection", "circular-inclusion"],
    "fenicsx": ["heated-vessel", "manufactured-radiating-wall", "manufactured-skew-conductivity"],
    "ngsolve": ["heated-vessel", "manufactured-radiating-wall", "manufactured-axisymmetric"],
    "openfoam": ["film-heater", "annular-fin", "slab-convection", "generating-cylinder"],
}


@nox.session
def verify(session: nox.Session) -> None:
    """Run the convergence studies and write the reports."""
    session.install("-e", ".")
    session.run("heat-verify", "run", *session.posargs)


@nox.session
def faults(session: nox.Session) -> None:
    """Plant faults in the solver, and show which cases catch each."""
    session.install("-e", ".")
    session.run("heat-verify", "faults", *session.posargs)


@nox.session
def peers(session: nox.Session) -> None:
    """Verify FiPy, and a few cases with each adapter. `.ci/run` installs the programs."""
    session.install("-e", ".[fipy,ngsolve]")
    listed = json.loads(str(session.run("heat-verify", "list", "--json", silent=True)))
    asked = session.posargs or [case["id"] for case in listed if case["id"] not in SLOW_IN_FIPY]
    session.run("heat-verify", "run", "--solver", "fipy", "--out", "reports/fipy", *asked)
    for code, cases in PEER_CASES.items():
        asked = session.posargs or cases
        session.run("heat-verify", "run", "--solver", code, "--out", f"reports/{code}", *asked)


@nox.session
def ladders(session: nox.Session) -> None:
    """Measure how often the judge is right about correct and faulty ladders."""
    session.install("-e", ".[test]", "ngsolve")
    session.run("python", "benchmarks/ladders/measure.py", *session.posargs)


@nox.session
def tests(session: nox.Session) -> None:
    """Run the tests. Those that need Chromium, Gmsh or another solver are skipped without it.

    The slow ones are left out, unless arguments choose the tests.
    """
    session.install("-e", ".[test]")
    session.run(*PYTEST, *(session.posargs or ["-m", "not slow"]))


@nox.session
def slow(session: nox.Session) -> None:
    """Run the tests that `tests` leaves out."""
    session.install("-e", ".[test]")
    session.run(*PYTEST, "-m", "slow", *session.posargs)


@nox.session(venv_backend="uv", reuse_venv=False)
def lowest(session: nox.Session) -> None:
    """Run the tests with the oldest release of each dependency that pyproject.toml allows."""
    session.install("--resolution", "lowest-direct", "-e", ".[results]")
    session.install("-e", ".[test]")  # which keeps what is there already
    session.run(*PYTEST, *session.posargs)


@nox.session
def lint(session: nox.Session) -> None:
    """Check all the code with Ruff, and the layers of its imports."""
    session.install("ruff>=0.14", "import-linter>=2.18")
    session.run("ruff", "check", ".")
    session.run("ruff", "format", "--check", ".")
    session.run("lint-imports", "--no-cache")


@nox.session
def types(session: nox.Session) -> None:
    """Check the source with mypy."""
    session.install("-e", ".[test]", "mypy>=1.18", "nox")
    session.run("mypy")


@nox.session
def bench(session: nox.Session) -> None:
    """Time heat-verify beside NGSolve and FiPy. Leave the machine alone meanwhile."""
    session.install("-e", ".[test]", "ngsolve")
    session.run("pytest", "benchmarks", "--benchmark-columns=min,median,rounds", *session.posargs)
