"""Sends the elements of a quick run together.

Streamlit wakes its network thread for each one, and the two threads then fight over Python's lock. That costs a busy
server a tenth of its time. Streamlit has no setting for it, so this replaces a private hook, if that is still there.
"""

from collections.abc import Callable
from dataclasses import dataclass, field

from streamlit.proto.ForwardMsg_pb2 import ForwardMsg
from streamlit.runtime.scriptrunner import get_script_run_ctx


@dataclass
class _Outbox:
    deliver: Callable[[ForwardMsg], None]
    end_if_asked: Callable[[], None]
    """Any element may end a run: `st.rerun` relies on that."""
    between_elements: Callable[[], None]
    messages: list[ForwardMsg] = field(default_factory=list)

    def __call__(self, message: ForwardMsg) -> None:
        self.end_if_asked()
        self.messages.append(message)
        if message.HasField("delta"):  # some other messages are sent under the session's lock
            self.between_elements()


def hold(between_elements: Callable[[], None]) -> None:
    """Keep what this run draws, until `send`."""
    run = get_script_run_ctx(suppress_warning=True)
    deliver, end_if_asked = getattr(run, "_enqueue", None), getattr(run, "yield_check", None)
    if run and deliver and end_if_asked and not isinstance(deliver, _Outbox):
        run._enqueue = _Outbox(deliver, end_if_asked, between_elements)


def send() -> None:
    """Like any element, this ends the run if its visitor has moved on."""
    run = get_script_run_ctx(suppress_warning=True)
    outbox = getattr(run, "_enqueue", None)
    if run and isinstance(outbox, _Outbox):
        run._enqueue = outbox.deliver
        for message in outbox.messages:
            outbox.deliver(message)
