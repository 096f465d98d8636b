import pytest


@pytest.fixture
def cli(inline_cli):
    return inline_cli
