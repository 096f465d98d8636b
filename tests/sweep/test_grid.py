from contextlib import suppress

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from verify.errors import InputError
from verify.plugin.parameters import Parameter
from verify.sweep.grid import read_axis

LENGTH = Parameter(1.0, "m")
seeded = settings(derandomize=True, deadline=None)


@pytest.mark.parametrize(
    ("parameter", "text", "values"),
    [
        (LENGTH, "0.3, 20 mm,1 in", [0.3, 0.02, 0.0254]),
        (LENGTH, "10 mm:0.04:4", [0.01, 0.02, 0.03, 0.04]),
        (LENGTH, "100:1:3:log,7", [100, 10, 1, 7]),
        (Parameter(1.0, sign="any"), "-0.1:0.2:4:lin", [-0.1, 0, 0.1, 0.2]),
        (Parameter(300.0, "K"), "0 °C:100 °C:3", [273.15, 323.15, 373.15]),
    ],
)
def test_lists_ranges_and_units(parameter, text, values):
    assert read_axis("p", parameter, text, 10).values == pytest.approx(values, rel=1e-14, abs=0)


def test_words_are_never_ranges():
    assert read_axis("p", Parameter("a"), "a:b:3,c", 10).values == ["a:b:3", "c"]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("1,,2", "empty value"),
        ("1,1000 mm", "repeats"),
        ("1:1:3", "repeats"),
        ("1:2", "START:STOP:COUNT"),
        ("1:2:0.5", "whole number"),
        ("1:2:3:cubic", "START:STOP:COUNT"),
        ("1:2:999999999999", "--max-points"),
        ("-1:2:3:log", "positive ends"),
        ("1,nan", "nan"),
        ("1,2 kg", "kg"),
    ],
)
def test_refusals(text, message):
    with pytest.raises(InputError, match=message):
        read_axis("p", Parameter(1.0, "m", sign="any"), text, 10)


@seeded
@given(st.floats(1e-6, 1e6), st.floats(1.01, 1e6), st.integers(2, 50), st.booleans())
def test_a_range_is_evenly_spaced_between_its_ends(start, ratio, count, is_log):
    stop = start * ratio
    values = read_axis("p", LENGTH, f"{start}:{stop}:{count}" + ":log" * is_log, 50).values
    shares = [i / (count - 1) for i in range(count)]
    expected = [start * ratio**s if is_log else start + s * (stop - start) for s in shares]
    assert values == pytest.approx(expected, rel=1e-10)
    assert (values[0], values[-1]) == (start, stop)


@seeded
@given(st.lists(st.sampled_from([*"0123-.,,:::e ", "log", "mm", "inf", "1e308", "²", "\0"])))
def test_any_text_gives_physical_values_or_a_refusal(pieces):
    with suppress(InputError):
        values = read_axis("p", LENGTH, "".join(pieces), 20).values
        assert 0 < len(set(values)) == len(values) <= 20
        assert all(0 < value < 1e30 for value in values)
