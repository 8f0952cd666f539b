"""Catalogues, the extractor, and numbers with a decimal comma."""

import ast
import pickle
import re

import pytest

import inversion
from inversion import Note
from pages.charts import figures
from pages.frame import downloads, teaching
from pages.text import documents, entries, extract, languages, markup, rounding, typed
from pages.text.findings import Finding, Markdown
from pages.text.translation import _, ngettext, speaking, told

from ... import pseudo
from ...apps import control, upload, visit, words

CATALOGUE = r"""
msgid ""
msgstr ""
"Language: fr\n"
"Plural-Forms: nplurals=2; plural=(n > 1);\n"
"Content-Type: text/plain; charset=utf-8\n"

msgid "Reset this page"
msgstr "Réinitialiser"

msgid "Depth (m)"
msgstr "Profondeur (m)"

msgid "{count} ray"
msgid_plural "{count} rays"
msgstr[0] "{count} rai"
msgstr[1] "{count} rais"

msgid "Slope of {name}"
msgstr "Pente de {nom}"

#, fuzzy
msgid "Truth"
msgstr "Vérité"

msgid "Data"
msgstr "Données
"""


@pytest.fixture
def french(tmp_path, monkeypatch):
    (tmp_path / "fr.po").write_text(CATALOGUE, encoding="utf-8")
    (tmp_path / "de.po").write_text('msgid "Data"\nmsgstr ""\n')
    (tmp_path / "es.po").write_bytes(b"\xff\xfe")
    monkeypatch.setattr(languages, "FOLDER", tmp_path)
    languages.offered.cache_clear()
    yield languages.offered()["fr"]
    languages.offered.cache_clear()


def test_a_broken_entry_stays_english_and_is_logged(french, caplog):
    assert list(languages.offered()) == ["en", "fr"] and french.name == "Français"
    with speaking(french):
        assert [_("Depth (m)"), _("Slope of {name}", name="d")] == ["Profondeur (m)", "Slope of d"]
        assert [_("Truth"), _("Data")] == ["Truth", "Data"]
        assert [ngettext("{count} ray", "{count} rays", count) for count in (0, 2)] == ["0 rai", "2 rais"]
    caplog.clear()
    languages.read(languages.FOLDER / "fr.po")
    assert len(caplog.records) == 3 and all(cause in caplog.text for cause in ("placeholders", "fuzzy", "Données"))


def test_the_browser_s_first_known_language_is_taken_and_a_worker_gets_it(french):
    assert languages.preferred("de-CH,fr-CA;q=0.9,en;q=0.8") is french
    assert languages.preferred("en-GB,fr") is languages.preferred("") is languages.ENGLISH
    assert pickle.loads(pickle.dumps(french)) is french


@pytest.mark.parametrize(
    "wrong",
    [
        "**{x:.2g}** de $a^2 \\text{si}$",
        "**{x:.3g} de $a^2 \\text{si}$",
        "**{x:.3g}** de $a^3 \\text{si}$",
        "**{x:.3g** de $a^2 \\text{si}$",
        "**{x.real:.3g}** de $a^2 \\text{si}$",
        "**{x:.3g}** `de $a^2 \\text{si}$",
    ],
)
def test_a_translation_keeps_placeholders_formulas_and_markdown(wrong):
    english = ["**{x:.3g}** of $a^2 \\text{if}$"]
    assert list(entries.faults(english, wrong))
    assert not list(entries.faults(english, "$a^2 \\text{si}$ : **{x:.3g}**"))


def test_numbers_follow_the_language(french):
    with speaking(french):
        assert _("{x:.2f} {n:,} {name}", x=1.5, n=1200, name="v1.5") == "1,50 1\u202f200 v1.5"
        assert str(Finding("{x} ${y}$ {z}", x=-0.25, y=Markdown("m"), z=Markdown("0.5 m₁"))) == "−0,25 $m$ 0,5 m₁"
        assert told(Note("{inner}!", inner=Note("{x:g}", x=0.5))) == "0,5!"
        assert rounding.together(1.01562, 0.0333) == "1,016 ± 0,033"
        assert "1{,}5" in markup.matrix([1.5])


def test_a_preset_s_label_is_translated_only_where_it_is_shown(french):
    preset = inversion.cases.checkshot().with_noise(0.1, seed=1)
    own = inversion.Problem(preset.G, preset.d, x=preset.x, labels={"x": "Depth (m)"})
    with speaking(french):
        assert [figures.data_axis(each)[1].title for each in (preset, own)] == ["Profondeur (m)", "Depth (m)"]
        assert preset.labels["x"] == "Depth (m)"


@pytest.mark.parametrize(
    ("text", "meant"),
    [
        ("1,5", [1.5]),
        ("1.5", [1.5]),
        ("-,5", [-0.5]),
        ("1,5e-3", [0.0015]),
        ("1,5 2.5", [1.5, 2.5]),
        ("1,5; 2,5", [1.5, 2.5]),
        ("1,5, 2,5", [1.5, 2.5]),
        ("1, 5", [1, 5]),
        ("1,5,7", [1, 5, 7]),
        ("10,50,70", [10, 50, 70]),
        ("0.1,0.25", [0.1, 0.25]),
        ("1,0.5", [1, 0.5]),
        ("0.25,1", [0.25, 1]),
        ("[1,5]", [1, 5]),
    ],
)
def test_what_is_typed_in_french_is_read_as_meant_and_shown_so(french, text, meant):
    with speaking(french):
        english = typed.to_english(text)
        again = typed.to_english(typed.from_english(english))
    assert inversion.parse_matrix(english).ravel().tolist() == meant == inversion.parse_matrix(again).ravel().tolist()


def test_a_list_in_a_link_stays_a_list(french):
    assert typed.is_doubtful("1,5") and not any(map(typed.is_doubtful, ["1, 5", "1,5 2,5", "1,5,7", "0.1,1"]))
    with speaking(french):
        assert typed.from_english("1,5") == "1, 5"
    assert typed.number("−1 200,5") == -1200.5
    for text in ("1.200,5", "1 5", ""):
        with pytest.raises(ValueError):
            typed.number(text)


def test_the_second_csv_has_decimal_commas():
    takeaway = downloads.Takeaway(inversion.Problem([[2.0]], [1.0]), inversion.least_squares([[2.0]], [1.0]).model, str)
    assert downloads.model_csv(takeaway) == b"parameter,model\n1,0.5\n"
    assert downloads.model_with_commas(takeaway).decode("utf-8-sig") == "parameter;model\n1;0,5\n"


def test_the_extractor_finds_templates_in_variables_and_plurals():
    source = '''
"""A docstring is no message."""
TABLE = {"key": "{name} is empty."}
_("Yes" if x else "No"), ngettext("One is left.", "Some are left.", 2), RuntimeError("Not for students.")
'''
    assert list(extract.in_python(ast.parse(source))) == [
        "{name} is empty.",
        "Yes",
        "No",
        ("One is left.", "Some are left."),
    ]


def test_theory_is_translated_by_paragraph_without_its_formulas():
    text = "One\nline:\n\n$$\na = b\n$$\n\n- first\n  item\n- second\n"
    assert documents.markdown(text, str.upper) == "ONE LINE:\n\n$$\na = b\n$$\n\n- FIRST ITEM\n- SECOND"


def test_a_reworded_message_is_fuzzy_and_a_lost_one_goes(french):
    old = languages.parse(languages.FOLDER / "fr.po")[0]
    new = extract.updated(old, {"Depth (m)": ["a.py"], "Reset this page now": ["a.py"], "Other": ["b.py"]})
    assert [(each.string or "", each.fuzzy) for each in new if each.id] == [
        ("Profondeur (m)", False),
        ("Réinitialiser", True),
        ("", False),
    ]


def test_the_glossary_has_one_meaning_for_r_and_leads_with_the_visitor_s_terms(french):
    assert not re.search("rᵀ|rᵢ|‖r‖", teaching.glossary())
    with speaking(french):
        assert teaching.glossary().startswith("| Français | Meaning | English | Português |")


def test_the_language_stays_through_reset_and_belongs_to_one_visitor(french):
    app = visit("line_fit?lang=fr&noise=0.25&view=point")
    assert "no speaker has checked" in words(app)
    control(app, "z of the known").set_value("7,5").run()
    control(app, "Noise σ").set_value(0.5).run()
    assert [app.query_params[name] for name in ("z0", "noise", "lang")] == ["7.5", "0.5", "fr"]
    control(app, "Réinitialiser").click().run()
    assert app.query_params["lang"] == "fr" and "z0" not in app.query_params
    other = visit("line_fit")
    assert control(other, "Reset this page") and "lang" not in other.query_params
    control(app, "Language").set_value("en").run()
    assert control(app, "Reset this page") and app.query_params["lang"] == "en"


def test_every_template_of_the_package_is_one_that_the_extractor_finds():
    """conftest.py checks each `Note` that any test makes. This shows that its check can fail."""
    assert "{items} and {count} more" in pseudo.extracted()
    assert pseudo.unknown({"{items} and {count} more", "Made up {x}.", "{x}"}) == {"Made up {x}."}


def test_the_sigma_of_an_upload_is_typed_with_a_comma_and_junk_changes_nothing(french):
    app = upload(visit("svd_analysis?lang=fr"), ("a.txt", b"G1 G2 d\n1 0 1\n0 1 2\n1 1 4\n"))
    for text in ("0,25", "-1", "1 2"):
        control(app, "σ of the data").set_value(text).run()
        assert control(app, "σ of the data").value == "0,25"
