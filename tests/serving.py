"""A real server on loopback, and the Chromium that drives it. The benchmarks use them too."""

import os
import shutil
import socket
import subprocess
import sys
import time
import urllib.request
from contextlib import contextmanager
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
QUIET = [
    "--disable-gpu",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--no-first-run",
]


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


def wait_until_healthy(url, process):
    direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    for _ in range(600):
        assert process.poll() is None, "the server stopped"
        try:
            return direct.open(f"{url}/_stcore/health", timeout=2).close()
        except OSError:
            time.sleep(0.1)
    raise TimeoutError("the server did not start")


@contextmanager
def serve(command=(sys.executable, "-m", "streamlit", "run", "streamlit_app.py"), folder=ROOT, **environment):
    """Yields the address and the process of a freshly started server."""
    port = free_port()
    flags = [
        "--server.address=127.0.0.1",
        f"--server.port={port}",
        "--server.headless=true",
        "--browser.gatherUsageStats=false",
    ]
    process = subprocess.Popen([*command, *flags], cwd=folder, env=os.environ | environment, stdout=subprocess.DEVNULL)
    try:
        wait_until_healthy(f"http://127.0.0.1:{port}", process)
        yield f"http://127.0.0.1:{port}", process
    finally:
        process.kill()
        process.wait()


@contextmanager
def chromium():
    """The Chromium that INVERSION_CHROMIUM names, else the one on the PATH, else Playwright's own."""
    from playwright.sync_api import sync_playwright

    found = (shutil.which(name) for name in ("chromium", "chromium-browser", "google-chrome"))
    with sync_playwright() as playwright:
        path = os.environ.get("INVERSION_CHROMIUM") or next(filter(None, found), playwright.chromium.executable_path)
        if not Path(path).exists():
            raise FileNotFoundError("Chromium is not installed; install it, or name it in INVERSION_CHROMIUM")
        yield playwright.chromium.launch(executable_path=path, args=QUIET)


def settle(page):
    """Wait until the script has run and its charts are drawn."""
    page.wait_for_selector("[data-testid=stMain] [data-testid=stElementContainer]", state="attached", timeout=60_000)
    for _ in range(2):
        page.wait_for_selector("[data-test-script-state=notRunning]", timeout=120_000)
        page.wait_for_timeout(250)
    page.wait_for_function(
        "!document.querySelector('[data-testid=stVegaLiteChart]:not(:has(canvas)), [data-testid=stSkeleton]')"
    )


def slider(page, label):
    return page.locator("[data-testid=stSidebar]").get_by_role("slider", name=label).first


VIEWS = {
    "line_fit": ["problem", "fit", "norms", "steps", "uncertainty", "point", "one"],
    "weighted_least_squares": ["problem", "compare", "covariances", "residuals", "repeats"],
    "tomography": ["problem", "estimate", "fit", "rays", "null", "resolution"],
    "svd_analysis": [
        "problem",
        "truncation",
        "anatomy",
        "combinations",
        "valley",
        "vectors",
        "resolution",
        "averages",
        "sensitivity",
    ],
    "regularisation": [
        "problem",
        "solution",
        "table",
        "filters",
        "rules",
        "price",
        "bayes",
        "evidence",
        "deblur",
    ],
    "iterative_methods": ["problem", "race", "zigzag", "stopping", "start", "large"],
}
CASE_VIEWS = {"regularisation": {"ambiguity": "section", "velocities": "checkshot"}}
"""The views that only some cases have, each with one of those."""
CASE_ADDRESSES = [f"{page}?case={case}&view={view}" for page, of in CASE_VIEWS.items() for view, case in of.items()]
