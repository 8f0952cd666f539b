"""What is kept equals what Streamlit would have worked out. A failure here may mean that its private names changed."""

import subprocess
import sys

from streamlit.elements import vega_charts

from pages.server import repeats

from ...serving import ROOT

THEMES = """
from streamlit.proto.NewSession_pb2 import CustomThemeConfig
from streamlit.runtime import app_session
from pages.server import repeats

def theme():
    whole = CustomThemeConfig()
    app_session._populate_theme_msg(whole)
    for name in ("light", "dark", "sidebar"):
        app_session._populate_theme_msg(getattr(whole, name), f"theme.{name}")
    return whole

plain = theme()
repeats.spare()
print(theme() == theme() == plain, theme().light.primary_color, theme().HasField("sidebar"))
"""


def test_the_kept_theme_is_streamlits_own():
    said = subprocess.run([sys.executable, "-c", THEMES], cwd=ROOT, capture_output=True, text=True, check=True)
    assert said.stdout.split() == ["True", "#1769aa", "False"]


def test_a_spec_is_tidied_once():
    repeats.spare()
    tidy, spec = vega_charts._stabilize_vega_json_spec, '{"params": [{"name": "param_71"}]}'
    assert tidy(spec) == '{"params": [{"name": "param_1"}]}'
    assert tidy(spec) is tidy(spec)
