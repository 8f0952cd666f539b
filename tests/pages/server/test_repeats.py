"""What is kept equals what Streamlit would have worked out. A failure here may mean that its private names changed."""

import json
import subprocess
import sys

import numpy as np
import pytest
from streamlit.elements import vega_charts
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg
from streamlit.proto.NewSession_pb2 import Config
from streamlit.runtime import forward_msg_cache

from pages.server import repeats

from ...serving import ROOT

THEMES = """
from streamlit.proto.NewSession_pb2 import Config, CustomThemeConfig
from streamlit.runtime import app_session
from pages.server import repeats

def theme():
    whole = CustomThemeConfig()
    app_session._populate_theme_msg(whole)
    for name in ("light", "dark", "sidebar"):
        app_session._populate_theme_msg(getattr(whole, name), f"theme.{name}")
    settings = Config()
    app_session._populate_config_msg(settings)
    return whole, settings

plain = theme()
repeats.spare()
kept, settings = theme()
print(theme() == (kept, settings) == plain)
print(kept.light.primary_color, kept.HasField("sidebar"), settings.hide_sidebar_nav)
"""


def test_the_kept_theme_and_settings_are_streamlits_own():
    said = subprocess.run([sys.executable, "-c", THEMES], cwd=ROOT, capture_output=True, text=True, check=True)
    assert said.stdout.split() == ["True", "#1769aa", "False", "True"]


def test_a_kept_message_follows_whatever_arguments_streamlit_passes():
    asked = []

    def populate(message, age=1, *, hidden=False):
        asked.append((age, hidden))
        message.max_cached_message_age, message.hide_top_bar = age, hidden

    fill = repeats._with_kept_messages(populate)
    for age, hidden in 2 * [(1, False), (1, True), (5, True)]:
        fill(message := Config(), age, hidden=hidden)
        assert (message.max_cached_message_age, message.hide_top_bar) == (age, hidden)
    assert len(asked) == 3


def test_specs_that_share_parts_or_come_and_go_each_get_their_own_text():
    layer = [{"mark": "line"}]
    for number in range(600):
        spec = {"layer": layer, "title": {"text": number % 7}}
        text = repeats._dumps(spec)
        assert json.loads(text) == spec
        assert repeats._loads(text).pop("title") == spec["title"]


def test_a_spec_is_tidied_once():
    repeats.spare()
    tidy, spec = vega_charts._stabilize_vega_json_spec, '{"params": [{"name": "param_71"}]}'
    assert tidy(spec) == '{"params": [{"name": "param_1"}]}'
    assert tidy(spec) is tidy(spec)


@pytest.mark.parametrize("value", [np.float64(0.1), 2**70, 'ε <b> \u2028 "', "\ud800", {1: (None, True)}, 1e-300])
def test_the_quicker_json_says_what_pythons_own_does(value):
    repeats.spare()
    quick, spec = vega_charts.json, {"title": value}
    assert quick is not json and json.loads(quick.dumps(spec)) == json.loads(json.dumps(spec))
    assert quick.loads(json.dumps(spec)) == json.loads(json.dumps(spec))
    assert quick.dumps({"b": 1, "a": 2}, sort_keys=True) == '{"a": 2, "b": 1}'


def test_messages_share_a_name_only_if_they_are_the_same():
    repeats.spare()

    def name(number):
        message = ForwardMsg()
        message.delta.new_element.markdown.body = f"{'long text ' * 200}{number:05}"
        forward_msg_cache.populate_hash_if_needed(message)
        return message.hash

    names = [name(number) for number in range(5000)]
    assert len(set(names)) == len(names) and name(7) == names[7]
