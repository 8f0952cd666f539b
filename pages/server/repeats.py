"""Spares Streamlit two pieces of work that it repeats in every run, always with the same result.

It searches all its settings for the theme, and parses each chart's spec to tidy it. Together they are a fifteenth of a
slider's move. It has no setting for either, so this wraps its private functions, if they are still there.
"""

from collections.abc import Callable
from functools import cache, lru_cache

from streamlit.elements import vega_charts
from streamlit.proto.NewSession_pb2 import CustomThemeConfig
from streamlit.runtime import app_session


def _with_kept_themes(populate: Callable[..., None]) -> Callable[..., None]:
    @cache
    def theme(*section: str) -> CustomThemeConfig:
        filled = CustomThemeConfig()
        populate(filled, *section)
        return filled

    def fill(message: CustomThemeConfig, *section: str) -> None:
        if theme(*section).ListFields():
            message.MergeFrom(theme(*section))

    return fill


@cache
def spare() -> None:
    """After this, a change of the theme in config.toml needs a restart."""
    for module, name, wrap in (
        (app_session, "_populate_theme_msg", _with_kept_themes),
        (vega_charts, "_stabilize_vega_json_spec", lru_cache(maxsize=400)),
    ):
        if hasattr(module, name):
            setattr(module, name, wrap(getattr(module, name)))
