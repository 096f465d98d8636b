"""`nox -s verify`, `tests`, `lint`, `types`, `faults`, `peers` and `bench`. Arguments follow `--`."""

import nox

nox.needs_version = ">=2024.4"
nox.options.sessions = ["lint", "types", "tests", "verify"]
nox.options.reuse_venv = "yes"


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
    """Verify FiPy inside the harness, and grade CalculiX, which must be installed as `ccx`."""
    session.install("-e", ".[fipy]")
    session.run("heat-verify", "run", "--solver", "fipy", "--out", "reports/fipy", *session.posargs)
    session.run("python", "examples/calculix/run.py", "--out", "reports/calculix")


@nox.session
def tests(session: nox.Session) -> None:
    """Run the tests. Those that need Chromium, CalculiX or Gmsh are skipped without them."""
    session.install("-e", ".[test]")
    session.run("pytest", "--numprocesses", "auto", "--timeout", "300", *session.posargs)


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
