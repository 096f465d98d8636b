"""What was released keeps working. The files here were written by that release: never edit them."""

import json
import runpy
from pathlib import Path

import numpy as np
import pytest

HERE = Path(__file__).parent
RELEASED = json.loads((HERE / "interface.json").read_text(encoding="utf-8"))
TODAY = runpy.run_path(str(HERE / "interface.py"))
COMMANDS = json.loads((HERE / "commands.json").read_text(encoding="utf-8"))


def stored(name):
    return json.loads((HERE / f"{name}.json").read_text(encoding="utf-8"))


def keys(data, path=""):
    """The path of every key, with the items of a list taken together."""
    if isinstance(data, list):
        return {key for item in data for key in keys(item, path)}
    if isinstance(data, dict):
        return {path} | {key for name in data for key in keys(data[name], f"{path}/{name}")}
    return {path}


def holds(old, new):
    """Whether all of the old is in the new, which may have more keys."""
    if isinstance(old, dict):
        return all(key in new and holds(value, new[key]) for key, value in old.items())
    if isinstance(old, list):
        return len(old) == len(new) and all(map(holds, old, new))
    return old == new


@pytest.fixture
def inputs(tmp_path):
    """The files that the stored commands read."""
    for n in (10, 20, 40):
        x, m = np.linspace(0, 0.05, n + 1), np.sqrt(800)
        T = 20 + 80 * np.cosh(m * (0.05 - x)) / np.cosh(m * 0.05) + 100 * x / n**2
        rows = np.column_stack([x, T])
        np.savetxt(tmp_path / f"fin{n}.csv", rows, delimiter=",", header="x,T", comments="")
    (tmp_path / "grids.csv").write_text("h,T\n4,26\n2,14\n1,11\n")


def test_every_public_name_takes_the_calls_that_it_took():
    today = TODAY["names"]()
    for name, arguments in RELEASED["names"].items():
        by_position = [argument for argument in arguments if argument[1] != "KEYWORD_ONLY"]
        assert today[name][: len(by_position)] == by_position, name
        assert all(argument in today[name] for argument in arguments), name
        added = [argument for argument in today[name] if argument not in arguments]
        assert all(default is not None for _, _, default in added), name


def test_every_option_is_as_it_was():
    today = TODAY["options"]()
    assert {name: today.get(name) for name in RELEASED["options"]} == RELEASED["options"]


def test_every_class_of_the_result_keeps_its_keys():
    today = TODAY["result_keys"]()
    for name, fields in RELEASED["keys"].items():
        assert {*fields} <= {*today[name]}, name


def test_every_case_keeps_its_parameters():
    assert holds(RELEASED["cases"], TODAY["cases"]())


@pytest.mark.parametrize("name", COMMANDS)
def test_a_command_writes_every_key_that_it_wrote(cli, inputs, name):
    words, file = COMMANDS[name]
    done = cli(*words)
    assert done.code == 0, done.out + done.err
    text = (done.folder / file).read_text(encoding="utf-8") if file else done.out
    assert keys(stored(name)) <= keys(json.loads(text))


@pytest.mark.parametrize("name", ["run", "solver", "sweep", "grade"])
def test_a_stored_result_opens_whole(cli, name):
    done = cli("report", HERE / f"{name}.json")
    assert done.code == 0, done.out + done.err
    assert (done.folder / "reports/index.html").is_file()
    assert holds(stored(name), json.loads((done.folder / "reports/results.json").read_bytes()))


@pytest.mark.parametrize("name", ["run", "solver"])
def test_a_stored_run_is_a_baseline_without_regressions(cli, name):
    done = cli(*COMMANDS[name][0], "--baseline", HERE / f"{name}.json")
    assert done.code == 0, done.out + done.err
    assert "Since the baseline" in done.out
