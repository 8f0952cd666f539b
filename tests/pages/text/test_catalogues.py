"""Every catalogue says all that the English says, and nothing else. `python -m pages.text.extract` updates them."""

import pytest

from pages.text import extract, languages

PATHS = sorted(languages.FOLDER.glob("*.po"))


@pytest.fixture(scope="module")
def english():
    return {languages.forms(message) for message in extract.messages()}


def test_french_and_portuguese_are_offered_with_decimal_commas():
    offered = languages.offered()
    assert {"fr", "pt"} <= set(offered)
    assert offered["fr"].decimal_comma and offered["pt"].decimal_comma and offered["pt"].tag == "pt-BR"


@pytest.mark.parametrize("path", PATHS, ids=lambda path: path.name)
def test_a_catalogue_is_complete_current_and_sound(path, english):
    catalogue, broken_lines = languages.parse(path)
    entries = {languages.forms(message.id): message for message in catalogue if message.id}
    assert not broken_lines
    assert not english - set(entries), "missing"
    assert not set(entries) - english and not catalogue.obsolete, "stale"
    assert not {forms[0]: wrong for forms, message in entries.items() if (wrong := languages.faults(message))}
