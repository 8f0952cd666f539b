"""The `inversion-lab` command: `streamlit run` on the app, with any further flags passed on.

`inversion-lab class-set` writes homework files instead.
"""

import importlib
import sys
from pathlib import Path


def app_folder() -> Path:
    """Where the app is. A downloaded notebook imports its charts from there."""
    here = Path(__file__).resolve().parent
    # A wheel carries the app inside this package; a checkout has it one folder up.
    return here / "app" if (here / "app").is_dir() else here.parent


def main() -> None:
    sys.path.insert(0, str(app_folder()))
    try:
        importlib.import_module("pages.server.limits")
    except ValueError as error:  # a bad setting
        sys.exit(str(error))
    if sys.argv[1:2] == ["class-set"]:
        importlib.import_module("pages.homework.command").main(sys.argv[2:])
        return

    from streamlit.web import cli

    if "--help" in sys.argv[1:]:
        print("To write homework files, see: inversion-lab class-set --help\nOther flags go to Streamlit.\n")
    cli.main(["run", str(app_folder() / "streamlit_app.py"), *sys.argv[1:]], prog_name="streamlit")
