"""The `inversion-lab` command: `streamlit run` on the app, with any further flags passed on."""

import importlib
import sys
from pathlib import Path


def app_folder() -> Path:
    """Where the app is. A downloaded notebook imports its charts from there."""
    here = Path(__file__).resolve().parent
    # A wheel carries the app inside this package; a checkout has it one folder up.
    return here / "app" if (here / "app").is_dir() else here.parent


def main() -> None:
    from streamlit.web import cli

    sys.path.insert(0, str(app_folder()))
    try:
        importlib.import_module("pages.server.limits")
    except ValueError as error:  # a bad setting
        sys.exit(str(error))
    cli.main(["run", str(app_folder() / "streamlit_app.py"), *sys.argv[1:]], prog_name="streamlit")
