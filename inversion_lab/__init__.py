"""The `inversion-lab` command: `streamlit run` on the app, with any further flags passed on."""

import sys
from pathlib import Path


def main() -> None:
    from streamlit.web import cli

    here = Path(__file__).resolve().parent
    # A wheel carries the app inside this package; a checkout has it one folder up.
    folder = here / "app" if (here / "app").is_dir() else here.parent
    cli.main(["run", str(folder / "streamlit_app.py"), *sys.argv[1:]], prog_name="streamlit")
