import math
import subprocess
import sys

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from verify.errors import InputError
from verify.units import convert, to_declared

seeded = settings(derandomize=True, deadline=None)

# Customary units take their factors from NIST Special Publication 811.
SPELLINGS = {
    ("m", 0.02): ["0.02", "2D-2", "20 mm", "20mm", "20 MM", "2 cm", "2x10^4 µm", "20000 um"],
    ("m", 0.0254): ["1 in", "1000 mil"],
    ("°C", 125): ["125 degC", "125 C", "125°C", "125 ℃", "125 ºC", "398.15 K", "257 deg F"],
    ("K", 233.15): ["−40 °C", "-40 F", "-40 degrees Celsius", "419.67 R", "233150 mK"],
    ("W/(m K)", 10): [
        *["10 W/m K", "10 W/m·K", "10 W/mK", "10 W/m/K", "10 W/m.K", "10 W/m-K", "10 W/mC"],
        *["10 W/(m*degC)", "10 W/m°C", "10 W m⁻¹ K⁻¹", "10 Wm-1K-1", "0.1 W/cmK", "10 W/Km"],
        *["10000 mW/mK", "10 w/mk", "10 [W/(m K)]"],
    ],
    ("W/(m K)", 1.730735): ["1 Btu/(h ft degF)", "1 BTU/hr-ft-F", "12 Btu in/(h ft2 °F)"],
    ("W/(m K)", 1.163): ["1 kcal/(h m °C)"],
    ("W/(m² K)", 10): ["10 W/m2K", "10 W/m²·K", "10 W/m^2-K", "10 W/m**2/K", "10 W/m2°C"],
    ("W/(m² K)", 5.678263): ["1 Btu/hrft2F"],
    ("m² K/W", 2e-4): ["2 cm2K/W", "2e-4 m²·°C/W", "2e-4 (W/m2K)^-1"],
    ("W/m³", 2e6): ["2 MW/m3", "2 W/cm^3"],
    ("kg/m³", 2700): ["2.7 g/cm3"],
    ("J/(kg K)", 900): ["0.9 kJ/kgK", "0.9 J/g°C", "900 J/kg C"],
    ("W/(m² K³)", 5.832): ["1 W/(m2 degF^3)"],
    ("1/K", 0.0018): ["0.0018/K", "0.0018 1/°C", "0.001 /F", "0.0018 K^-1", "0.18 %/K"],
    ("s", 5400): ["90 min", "1.5 h", "1.5 hours"],
    ("rad", math.pi / 6): ["30 deg", "30°", "30 degrees"],
    ("", 0.8): ["0.8", "80 %"],
}


@pytest.mark.parametrize(
    ("text", "unit", "value"),
    [(text, *meaning) for meaning, texts in SPELLINGS.items() for text in texts],
)
def test_what_engineers_type(text, unit, value):
    assert to_declared(text, unit, name="p") == pytest.approx(value, rel=3e-7)


@pytest.mark.parametrize("text", ["10 K", "10 degC", "10 C", "18 °F", "10 delta_degC"])
def test_a_difference_has_no_offset(text):
    assert to_declared(text, "K", name="dT", difference=True) == pytest.approx(10)


@pytest.mark.parametrize(
    ("text", "unit", "cause"),
    [
        ("1,5 m", "m", "ambiguous"),
        ("1,500", "m", "ambiguous"),
        ("1 000 W", "W", "ambiguous"),
        ("1.000.000", "W", "ambiguous"),
        ("1 MBtu/h", "W", "ambiguous"),
        ("1/2 in", "m", "one decimal number"),
        ("10³ W", "W", "one decimal number"),
        ("5 ft 3 in", "m", "cannot read"),
        ("nan", "m", "finite"),
        ("-inf K", "K", "finite"),
        ("1e999", "m", "finite"),
        ("1e308 km", "m", "finite"),
        ("", "m", "expected a number"),
        ("5 kg", "m", "wrong dimension"),
        ("5 W/mK", "W/(m² K)", "wrong dimension"),
        ("5 W/mK", "W/K", "wrong dimension"),
        ("30 deg", "", "wrong dimension"),
        ("1 Hz", "rad/s", "wrong dimension"),
        ("5 delta_degC", "K", "difference"),
        ("5 dBm", "W", "linear"),
        ("5 metrs", "m", "unknown unit 'metrs'"),
        ("5 W/(m K", "W/(m K)", "unfinished"),
    ],
)
def test_refusals_name_the_parameter_and_the_cause(text, unit, cause):
    with pytest.raises(InputError, match=f"^depth = .*{cause}"):
        to_declared(text, unit, name="depth")


def test_arrays():
    assert convert([0, 100], "C", "K").tolist() == [273.15, 373.15]
    assert convert([32, 212], "°F", "°C").tolist() == [0, 100]
    assert convert([398.15], "K", "°C").tolist() == [125]
    assert convert([20], "mm", "m").tolist() == [0.02]


def test_a_bare_number_does_not_import_pint():
    code = "from verify.units import *; import sys; to_declared('2', 'm', name='L'); "
    assert (
        subprocess.run([sys.executable, "-c", code + "exit('pint' in sys.modules)"]).returncode == 0
    )


@seeded
@given(
    st.floats(-1e9, 1e9),
    st.sampled_from(["²", "2", "^2", "**2"]),
    st.sampled_from(["", " ", "·", "*", "-", ".", "/"]),
    st.sampled_from(["K", "C", "°C", "degC"]),
)
def test_every_spelling_of_a_film_coefficient(value, square, joint, degree):
    typed = f"{value!r} kW/m{square}{joint}{degree}"
    assert to_declared(typed, "W/(m² K)", name="h") == 1000 * value


@seeded
@given(st.text("0123 .,-e/()^*mKWC°²%_", max_size=12) | st.text(max_size=6))
def test_anything_gives_a_finite_number_or_a_refusal(text):
    try:
        assert math.isfinite(to_declared("1" + text, "K", name="T"))
    except InputError as error:
        assert str(error).startswith("T = ")
