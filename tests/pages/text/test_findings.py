"""Findings and labels: filling, escaping, plurals and translation."""

import ast
from string import Formatter

import numpy as np
import pytest

from inversion import Caution, Note
from pages.text import markup, translation
from pages.text.findings import Bullet, Finding, Markdown, Paragraph, cautions, notes, reading
from pages.text.languages import Language
from pages.text.translation import _, ngettext

from ...serving import ROOT


@pytest.mark.parametrize(
    ("template", "value", "shown"),
    [
        ("{x}", 12345, "12,345"),
        ("{x}", np.float64(-1 / 3), "−0.333333"),
        ("{x}", np.nan, "unknown"),
        ("{x:.2n}", -np.inf, "−∞"),
        ("{x:.2n}", 2 / 3, "0.67"),
        ("{x:.1%}", 0.25, "25.0%"),
        ("{x}", "**a** {b} $c$", r"\*\*a\*\* \{b\} \$c\$"),
        ("{x}", Markdown("$c$"), "$c$"),
    ],
)
def test_placeholders(template, value, shown):
    assert str(Finding(template, x=value)) == shown


def test_findings_join_into_paragraphs_and_lists():
    findings = [Paragraph("A."), Finding("B."), Bullet("C."), Bullet("D."), Paragraph("E.")]
    assert reading(findings) == "A. B.\n- C.\n- D.\n\nE."
    assert reading(cautions([Note("Fine."), Caution("Mind *this*.")])) == r"**Mind \*this\*.**"


class French(Language):
    def gettext(self, message):
        return {"Slope of {name}": "Pente de {name}", "Row {row} is empty.": "La ligne {row} est vide."}.get(
            message, message
        )

    def ngettext(self, one, many, count):
        return "{count} rayons" if count > 1 else "{count} rayon"


def test_the_catalogue_sees_templates_and_chooses_the_plural():
    none = Finding.plural("{count} ray", "{count} rays", 0)
    assert str(none) == ngettext("{count} ray", "{count} rays", 0) == "0 rays"
    token = translation.catalogue.set(French())
    try:
        assert str(none) == ngettext("{count} ray", "{count} rays", 0) == "0 rayon"
        assert _("Slope of {name}", name="d") == str(Finding("Slope of {name}", name="d")) == "Pente de d"
        assert str(Finding.quote(Note("Row {row} is empty.", row=3))) == "La ligne 3 est vide."
    finally:
        translation.catalogue.reset(token)


def test_a_long_matrix_is_shortened_and_small_entries_share_a_power():
    written = markup.matrix(np.arange(1, 26).reshape(5, 5) * 1e-4, most=3)
    rows = r"0.1 & \cdots & 0.5 \\ \vdots & \vdots & \vdots \\ 2.1 & \cdots & 2.5"
    assert written == r"10^{-3}\left[\begin{array}{rrr}" + rows + r"\end{array}\right]"


TEMPLATES = {"_": 1, "N_": 1, "Finding": 1, "Paragraph": 1, "Bullet": 1, "InversionError": 1, "Advice": 1}
TEMPLATES |= {"ngettext": 2, "plural": 2}


@pytest.mark.parametrize(
    "path",
    [path for path in [ROOT / "streamlit_app.py", *sorted(ROOT.glob("pages/**/*.py"))] if path.parent.name != "text"],
    ids=lambda path: str(path.relative_to(ROOT)),
)
def test_every_template_is_one_literal_and_gets_its_values(path):
    for call in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        name = isinstance(call, ast.Call) and getattr(call.func, "id", getattr(call.func, "attr", ""))
        if name not in TEMPLATES:
            continue
        for template in call.args[: TEMPLATES[name]]:
            assert not isinstance(template, ast.JoinedStr | ast.BinOp | ast.IfExp), (
                f"line {call.lineno} glues a sentence"
            )
            given = {keyword.arg for keyword in call.keywords} | {"count"}
            if isinstance(template, ast.Constant) and name != "N_" and None not in given:
                wanted = {field for _text, field, *_format in Formatter().parse(template.value) if field is not None}
                assert wanted <= given, f"line {call.lineno}"


def test_a_note_that_two_results_carry_is_said_once():
    doubt, remark = Caution("The data are fitted exactly."), "A remark."
    assert reading(cautions([doubt, remark], [doubt])) == "**The data are fitted exactly.**"
    assert reading(notes([doubt, remark], [doubt])) == "The data are fitted exactly. A remark."
