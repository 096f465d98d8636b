"""The commands that people wait for, with all their reports."""

import pytest


@pytest.mark.benchmark(group="commands")
@pytest.mark.parametrize(
    ("command", "rounds"), [("--help", 9), ("list", 9), ("run --tag exam", 3), ("run", 1)]
)
def test_command(benchmark, python, figures, command, rounds):
    done = benchmark.pedantic(python, ["-m", "verify", *command.split()], rounds=rounds)
    assert done.out
    figures[f"heat-verify {command}, s"] = benchmark.stats["median"]
