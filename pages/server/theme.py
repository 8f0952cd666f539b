"""Works out the app's theme once.

Streamlit searches all its settings for the theme six times at the start of every run, which is a twentieth of a
slider's move. It has no setting for that, so this replaces a private function, if that is still there.
"""

from functools import cache

from streamlit.proto.NewSession_pb2 import CustomThemeConfig
from streamlit.runtime import app_session

_work_out = getattr(app_session, "_populate_theme_msg", None)


@cache
def _theme(*section: str) -> CustomThemeConfig:
    theme = CustomThemeConfig()
    if _work_out:
        _work_out(theme, *section)
    return theme


def _fill(message: CustomThemeConfig, *section: str) -> None:
    if (theme := _theme(*section)).ListFields():
        message.MergeFrom(theme)


def keep() -> None:
    """A change of the theme in config.toml then needs a restart."""
    if _work_out:
        app_session._populate_theme_msg = _fill  # type: ignore[assignment]
