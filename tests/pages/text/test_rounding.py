"""Values with their σ and units."""

import re
from fractions import Fraction
from math import inf, nan

import numpy as np
import pytest

from inversion import Problem
from pages.lessons.shared.units import coefficient_unit, unit_of, velocity_unit
from pages.text.quantity import Quantity
from pages.text.rounding import shown
from tests.apps import control, script_agrees, spelled, visit


@pytest.mark.parametrize(
    ("value", "sigma", "text"),
    [
        (1.01562, 0.0333111, "1.016 ± 0.033"),
        (-1.01562, 0.1, "−1.02 ± 0.10"),
        (9.9996, 0.0996, "10.00 ± 0.10"),
        (123.4, 99.6, "120 ± 100"),
        (1000, 10, "1000 ± 10"),
        (1998.37, 0.42, "1998.37 ± 0.42"),
        (5412345.678, 0.05, "5412345.678 ± 0.050"),
        (5412345.678, 1234, "5412300 ± 1200"),
        (-0.003, 123, "0 ± 120"),
        (-1e-300, 0.5, "0.00 ± 0.50"),
        (0, 1e-20, "(0.0 ± 1.0) × 10⁻²⁰"),
        (1, 3.2e30, "(0.0 ± 3.2) × 10³⁰"),
        (9.9999e-7, 2e-9, "(1.0000 ± 0.0020) × 10⁻⁶"),
        (2.0000000000000004, 3.14e-16, "2 ± 3.1 × 10⁻¹⁶"),
        (1.23456789, 0, "1.23456789 ± 0"),
        (1.23456789, nan, "1.235 ± unknown"),
        (1.23456789, inf, "1.235 ± ∞"),
        (-inf, 1, "−∞ ± 1.0"),
        (nan, 1, "unknown"),
        (-0.0, None, "0"),
        (0.1 + 0.2, None, "0.3"),
        (0.99996, None, "1.000"),
        (9999.7, None, "10000"),
        (2000.0, None, "2000"),
        (512345.6, None, "512346"),
        (99999999.7, None, "1.0000000 × 10⁸"),
        (1e-5, None, "1 × 10⁻⁵"),
    ],
)
def test_by_hand(value, sigma, text):
    assert shown(Quantity(value, sigma=sigma)) == text


def test_a_value_and_its_sigma_end_at_the_same_place_and_are_within_half_of_it():
    random = np.random.default_rng(0)
    for _ in range(3000):
        mantissa = random.choice([1, 9.95, 9.9999, random.uniform(1, 10)])
        sigma = mantissa * 10.0 ** random.choice([random.integers(-6, 7), random.integers(-280, 280)])
        value = sigma * random.normal() * 10.0 ** random.integers(-8, 12)
        text = shown(Quantity(value, sigma=sigma)).translate(str.maketrans("−⁻⁰¹²³⁴⁵⁶⁷⁸⁹", "--0123456789"))
        centre, error, power = re.fullmatch(r"\(?(\S+) ± ([\d.]+)(?:\) × 10(\S+))?", text).groups("0")
        assert len(centre.partition(".")[2]) == len(error.partition(".")[2]), text
        digits = error.replace(".", "").lstrip("0")
        assert len(digits) == 2 or ("." not in error and not digits[2:].strip("0")), text
        factor = Fraction(10) ** int(power)
        place = Fraction(error) * factor / int(digits[:2])
        assert abs(Fraction(centre) * factor - Fraction(value)) <= place / 2, text
        assert abs(Fraction(error) * factor - Fraction(sigma)) <= place / 2, text
        assert (Fraction(centre) * factor) % place == 0, text
        in_full = shown(Quantity(value, sigma=sigma), all_digits=True).replace("−", "-")
        assert [float(part) for part in in_full.split(" ± ")] == [value, sigma]


def test_units_come_from_the_labels():
    def labelled(**labels):
        return Problem([[1]], [1], labels=labels)

    walk = labelled(x="Time (s)", d="Distance (m)")
    assert [coefficient_unit(walk, power) for power in (0, 1, 2)] == ["m", "m/s", "m/s²"]
    assert coefficient_unit(labelled(x="v (km/s)", d="g (m/s²)"), 2) == "(m/s²)/(km/s)²"
    assert coefficient_unit(labelled(x="year", d="CO2 (ppm)"), 1) == ""
    assert unit_of(labelled(d="d(s)"), "d") == ""
    assert velocity_unit(labelled(m="Slowness (ms/m)")) == "m/ms"
    assert velocity_unit(labelled(m="Slowness (time unit/m)")) == ""


def test_the_switch_is_in_the_link_and_the_script_has_all_digits():
    app = visit("weighted_least_squares?case=f8")
    label, text = next(iter(spelled(app).items()))
    assert re.fullmatch(r"[\d.]+ ± 0\.0*\d\d ms/m", text) and "digits" not in app.query_params
    control(app, "Show all digits").set_value(True).run()
    value, _, sigma, unit = spelled(app)[label].split()
    assert app.query_params["digits"] == "1" and len(sigma) > 14 and unit == "ms/m"
    assert script_agrees(app)[label] == float(value)
