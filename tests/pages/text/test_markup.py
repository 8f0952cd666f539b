"""Where a line may break."""

import pytest

from pages.lessons.shared.units import squared
from pages.text import languages
from pages.text.findings import Finding
from pages.text.markup import unbroken
from pages.text.translation import speaking


@pytest.mark.parametrize(
    "expected",
    [
        "At 8~s and 25~s, 95~% of 0.3~ms/m, or **34~GB**.",
        "4~×~4 cells on the line d~=~2~+~z, predicted as 2~m₁ + 2~m₁₃",
        "3 more steps, 2 sensors, et la cellule 2 s’allume",
        "$a = 2 m$^, `b = 3 s` and\n\n$$\nc = 4 m\n$$\n\nso $d$^~: 5~m",
    ],
)
def test_what_stays_on_one_line(expected):
    written = expected.replace("^~", "\N{NO-BREAK SPACE}").replace("^", "").replace("~", " ")
    assert unbroken(written) == expected.replace("~", "\N{NO-BREAK SPACE}").replace("^", "\N{WORD JOINER}")


def test_a_french_percentage_has_its_space():
    with speaking(languages.named("fr")):
        assert str(Finding("{share:.1%}", share=0.915)) == "91,5\N{NO-BREAK SPACE}%"


def test_the_unit_of_a_variance():
    assert [squared(unit) for unit in ("", "m", "m/s²")] == ["", "m²", "(m/s²)²"]
