"""Spares Streamlit work that it repeats in every run, and that is together a seventh of a slider's move.

It searches all its settings for the theme, writes each chart's spec as JSON and parses that to tidy it, and goes to
the network once for each element. It has no setting for these, so this wraps its private names, if they are still there.
"""

import asyncio
import itertools
import json
from collections.abc import Callable
from contextlib import suppress
from functools import cache, lru_cache
from types import SimpleNamespace
from typing import Any

import orjson
from streamlit.elements import vega_charts
from streamlit.proto.NewSession_pb2 import CustomThemeConfig
from streamlit.runtime import app_session, runtime

MOST_IN_ONE_WRITE = 100
"""Streamlit drops a visitor when 500 of their messages are waiting."""
_messages = itertools.count(1)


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


def _dumps(value: object, **options: Any) -> str:
    if not options:
        with suppress(orjson.JSONEncodeError):
            return orjson.dumps(value, option=orjson.OPT_SERIALIZE_NUMPY).decode()
    return json.dumps(value, **options)


def _loads(text: str, **options: Any) -> Any:
    if not options:
        with suppress(orjson.JSONDecodeError):
            return orjson.loads(text)
    return json.loads(text, **options)


async def _sleep(seconds: float) -> None:
    """Streamlit sleeps for no time after each message, and so writes each by itself."""
    if seconds or next(_messages) % MOST_IN_ONE_WRITE == 0:
        await asyncio.sleep(seconds)


def _but_with(**functions: object) -> Callable[[object], SimpleNamespace]:
    """Makes a copy of a module, for one of its users alone."""
    return lambda module: SimpleNamespace(**vars(module) | functions)


@cache
def spare() -> None:
    """After this, a change of the theme in config.toml needs a restart."""
    for module, name, wrap in (
        (app_session, "_populate_theme_msg", _with_kept_themes),
        (vega_charts, "_stabilize_vega_json_spec", lru_cache(maxsize=400)),
        (vega_charts, "json", _but_with(dumps=_dumps, loads=_loads)),
        (runtime, "asyncio", _but_with(sleep=_sleep)),
    ):
        if hasattr(module, name):
            setattr(module, name, wrap(getattr(module, name)))
