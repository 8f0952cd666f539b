"""`streamlit run`, which also keeps in the file SESSIONS which of the sessions so far are still in memory."""

import gc
import os
import threading
import time
import weakref
from pathlib import Path

from streamlit.runtime.app_session import AppSession
from streamlit.web import cli

made, make = [], AppSession.__init__


def noted(session, *args, **kwargs):
    make(session, *args, **kwargs)
    made.append(weakref.ref(session))


def count():
    while True:
        time.sleep(0.5)
        if len(made) > 1:
            gc.collect()
        alive = ["kept" if session() else "freed" for session in made]
        Path(os.environ["SESSIONS"]).write_text(" ".join(alive))


if __name__ == "__main__":
    AppSession.__init__ = noted
    threading.Thread(target=count, daemon=True).start()
    cli.main(prog_name="streamlit")
