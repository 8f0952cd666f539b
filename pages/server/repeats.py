"""Spares Streamlit work that it repeats in every run, always with the same result.

It searches all its settings for the theme, and it writes each chart's spec as JSON and parses that to tidy it. Together
they are a tenth of a slider's move. It has no setting for these, so this wraps its private names, if they are still there.
"""

from collections.abc import Callable
from contextlib import suppress
from functools import cache, lru_cache
from types import ModuleType
from typing import Any

import orjson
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


class _QuickJson:
    """Stands in for the module `json`, and leaves to it whatever orjson does not take."""

    def __init__(self, usual: ModuleType) -> None:
        self._usual = usual

    def __getattr__(self, name: str) -> object:
        return getattr(self._usual, name)

    def dumps(self, value: object, **options: object) -> str:
        if not options:
            with suppress(orjson.JSONEncodeError):
                return orjson.dumps(value, option=orjson.OPT_SERIALIZE_NUMPY).decode()
        return str(self._usual.dumps(value, **options))

    def loads(self, text: str, **options: object) -> Any:
        if not options:
            with suppress(orjson.JSONDecodeError):
                return orjson.loads(text)
        return self._usual.loads(text, **options)


@cache
def spare() -> None:
    """After this, a change of the theme in config.toml needs a restart."""
    for module, name, wrap in (
        (app_session, "_populate_theme_msg", _with_kept_themes),
        (vega_charts, "_stabilize_vega_json_spec", lru_cache(maxsize=400)),
        (vega_charts, "json", _QuickJson),
    ):
        if hasattr(module, name):
            setattr(module, name, wrap(getattr(module, name)))
