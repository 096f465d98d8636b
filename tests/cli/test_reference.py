"""docs/commands.md names what the program has, and no more."""

import re
from dataclasses import fields
from pathlib import Path

import pytest

from verify import result
from verify.cli import heat_verify

PAGE = (Path(__file__).parents[2] / "docs/commands.md").read_text(encoding="utf-8")
SECTIONS = dict(re.findall(r"^## `(\w+)`\n(.*?)(?=^## )", PAGE, re.MULTILINE | re.DOTALL))
OBJECTS = {
    "the file": result.RunResult,
    "a case": result.CaseResult,
    "a parameter": result.ParameterValue,
    "a quantity": result.QuantityValue,
    "its key": result.KeyFinding,
    "its published value": result.PublishedFinding,
    "a study": result.Study,
    "a level": result.Level,
    "a claim": result.ClaimFinding,
    "a shortcut": result.ShortcutError,
    "a balance": result.EnergyBalance,
    "an exact check": result.ExactCheck,
}


def test_every_command_has_a_section():
    assert {*SECTIONS} == {*heat_verify.commands}


@pytest.mark.parametrize("name", heat_verify.commands)
def test_a_section_names_just_the_options_of_its_command(name):
    options = {
        option for parameter in heat_verify.commands[name].params for option in parameter.opts
    }
    named = {*re.findall(r"`(--[\w-]+)", SECTIONS[name])}
    assert named == {option for option in options if option.startswith("--")}


@pytest.mark.parametrize("name", OBJECTS)
def test_the_keys_of_results_json(name):
    (row,) = re.findall(rf"^\| {name} \|(.*)", PAGE, re.MULTILINE)
    keys = re.findall(r"`(\w+)`", re.sub(r"\(.*?\)", "", row))
    assert sorted(keys) == sorted(field.name for field in fields(OBJECTS[name]))
