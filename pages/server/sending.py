"""Lets Streamlit's network thread send a quick run in one go.

By itself it starts a round of sending for each message, and returns to its event loop after each.
"""

import asyncio
import itertools
from collections.abc import Callable

from streamlit.proto.ForwardMsg_pb2 import ForwardMsg
from streamlit.runtime.app_session import AppSession

PATIENCE = 0.05
"""No message waits for more seconds, so a slow run still shows its progress."""
MOST_IN_ONE_GO = 100
"""Streamlit drops a visitor when 500 of their messages are on the way."""
PARTS_OF_A_RUN = ("new_session", "session_status_changed", "delta", "page_info_changed")
"""These wait. Any other message, such as the one that ends a run, takes them along."""

Enqueue = Callable[[AppSession, ForwardMsg], None]
_sent = itertools.count(1)


def when_the_run_ends(enqueue: Enqueue) -> Enqueue:
    def later(session: AppSession, message: ForwardMsg) -> None:
        queue = getattr(session, "_browser_queue", None)
        send = getattr(session, "_message_enqueued_callback", None)
        if queue is None or send is None or message.WhichOneof("type") not in PARTS_OF_A_RUN:
            enqueue(session, message)
            return
        if queue.is_empty() or message.HasField("new_session"):  # a lost connection leaves messages behind
            asyncio.get_running_loop().call_later(PATIENCE, lambda: queue.is_empty() or send())
        queue.enqueue(message)

    return later


async def sleep(seconds: float) -> None:
    """Streamlit sleeps for no time after each message."""
    if seconds or next(_sent) % MOST_IN_ONE_GO == 0:
        await asyncio.sleep(seconds)
