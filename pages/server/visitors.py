"""Lets go of what belonged to visitors who have left.

Streamlit keeps a closed session in case its browser comes back, and drops it only when some later visitor leaves.
"""

import threading
import time
from collections.abc import Callable
from dataclasses import dataclass

from streamlit import config, runtime
from streamlit.runtime.scriptrunner import get_script_run_ctx

SWEEP_SECONDS = 5


@dataclass
class _Belonging:
    release: Callable[[], None]
    last_seen: float


_belongings: dict[tuple[str, str], _Belonging] = {}
_lock = threading.Lock()


def on_leaving(name: str, release: Callable[[], None]) -> None:
    """Call `release`, from another thread, once this run's visitor has gone. It replaces the last of this name."""
    if context := get_script_run_ctx(suppress_warning=True):
        with _lock:
            _belongings[context.session_id, name] = _Belonging(release, time.monotonic())


def _is_here(session: str) -> bool:
    return not runtime.exists() or bool(runtime.get_instance().is_active_session(session))


def sweep(grace: float) -> None:
    """Release all that belongs to those who have been away for `grace` seconds."""
    now, gone = time.monotonic(), []
    with _lock:
        for (session, name), belonging in list(_belongings.items()):
            if _is_here(session):
                belonging.last_seen = now
            elif now - belonging.last_seen >= grace:
                gone.append(_belongings.pop((session, name)))
    for belonging in gone:
        belonging.release()


def _patrol() -> None:
    while True:
        time.sleep(SWEEP_SECONDS)
        if _belongings:
            sweep(config.get_option("server.disconnectedSessionTTL"))


threading.Thread(target=_patrol, name="leavers", daemon=True).start()
