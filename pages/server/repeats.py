"""Spares Streamlit work that it repeats in every run.

It searches all its settings for those that the browser needs, writes each chart's spec as JSON and parses that to tidy
it, and sends each message by itself. No setting changes that, so this wraps its private names, if they are still there.
The one wrapper that the app cannot do without is that of `triggers`.
"""

import json
import threading
from collections.abc import Callable
from contextlib import suppress
from copy import copy
from functools import cache, lru_cache
from types import SimpleNamespace
from typing import Any

import orjson
from cachetools import LRUCache, cached
from streamlit.elements import vega_charts
from streamlit.proto.NewSession_pb2 import Config, CustomThemeConfig
from streamlit.runtime import app_session, forward_msg_cache, runtime

from . import sending, triggers


def _with_kept_messages(populate: Callable[..., None]) -> Callable[..., None]:
    kept: dict[str, bytes] = {}

    def fill(message: Config | CustomThemeConfig, *args: object, **kwargs: object) -> None:
        key = repr((args, kwargs))
        if key not in kept:
            filled = type(message)()
            populate(filled, *args, **kwargs)
            kept[key] = filled.SerializeToString()
        if kept[key]:
            message.MergeFromString(kept[key])

    return fill


def _identities(spec: dict[str, object]) -> tuple[tuple[str, int], ...]:
    return tuple((name, id(part)) for name, part in spec.items())


@cached(LRUCache(200), key=_identities, lock=threading.Lock())
def _written(spec: dict[str, object]) -> tuple[str, list[object]]:
    """The app never changes a part of a spec. The parts are kept with the text, so no others can get their ids."""
    return orjson.dumps(spec, option=orjson.OPT_SERIALIZE_NUMPY).decode(), list(spec.values())


def _dumps(value: object, **options: Any) -> str:
    if isinstance(value, dict) and not options:
        with suppress(orjson.JSONEncodeError):
            return _written(value)[0]
    return json.dumps(value, **options)


_read = lru_cache(maxsize=50)(orjson.loads)


def _loads(text: str, **options: Any) -> Any:
    if not options:
        with suppress(orjson.JSONDecodeError):
            return copy(_read(text))  # Streamlit changes only the top level of what it reads
    return json.loads(text, **options)


def _name_of(message: bytes) -> str:
    """Streamlit's own hash takes far longer to start. A name need hold only in this process: others send it again."""
    return f"{len(message):x}-{hash(message):x}"


def _but_with(**functions: object) -> Callable[[object], SimpleNamespace]:
    """Makes a copy of a module, for one of its users alone."""
    return lambda module: SimpleNamespace(**vars(module) | functions)


@cache
def spare() -> None:
    """After this, a change in config.toml needs a restart."""
    for module, name, wrap in (
        (app_session, "_populate_theme_msg", _with_kept_messages),
        (app_session, "_populate_config_msg", _with_kept_messages),
        (vega_charts, "_stabilize_vega_json_spec", lru_cache(maxsize=400)),
        (vega_charts, "json", _but_with(dumps=_dumps, loads=_loads)),
        (forward_msg_cache, "util", _but_with(calc_hash=_name_of)),
        (runtime, "asyncio", _but_with(sleep=sending.sleep)),
        (app_session.AppSession, "_enqueue_forward_msg", sending.when_the_run_ends),
        (app_session.AppSession, "flush_browser_queue", triggers.without_marks),
    ):
        if hasattr(module, name):
            setattr(module, name, wrap(getattr(module, name)))
