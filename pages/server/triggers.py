"""Lets a widget that stands outside a fragment run that fragment alone.

The browser runs the fragment that a widget's message names. Streamlit names only the one in which it was drawn, and has
no setting for another, so this writes the name into the message.
"""

from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager

from streamlit.proto.ForwardMsg_pb2 import ForwardMsg
from streamlit.runtime.app_session import AppSession
from streamlit.runtime.scriptrunner import get_script_run_ctx
from streamlit.runtime.scriptrunner_utils.script_run_context import ThreadState

MARK = "runs "
"""Leads the name while the message waits. When a fragment starts, Streamlit drops the waiting ones that name it."""

Flush = Callable[[AppSession], list[ForwardMsg]]


@contextmanager
def _filtered(is_wanted: Callable[[ForwardMsg], bool]) -> Iterator[None]:
    run = get_script_run_ctx()
    assert run is not None
    deliver = run._enqueue
    run._enqueue = lambda message: deliver(message) if is_wanted(message) else None
    try:
        yield
    finally:
        run._enqueue = deliver


def unsent() -> AbstractContextManager[None]:
    """What is drawn in this block takes its place, but the browser is not told."""
    return _filtered(lambda message: not message.HasField("delta"))


def of_this_fragment() -> AbstractContextManager[None]:
    """What is drawn in this block runs the present fragment, wherever it stands."""
    name = ThreadState.get().fragment_id

    def mark(message: ForwardMsg) -> bool:
        if message.HasField("delta"):
            message.delta.fragment_id = f"{MARK}{name}"
        return True

    return _filtered(mark)


def without_marks(flush: Flush) -> Flush:
    def ready(session: AppSession) -> list[ForwardMsg]:
        messages = flush(session)
        for message in messages:
            if message.delta.fragment_id.startswith(MARK):
                message.delta.fragment_id = message.delta.fragment_id.removeprefix(MARK)
        return messages

    return ready
