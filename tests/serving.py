"""A real server on loopback, and the Chromium that drives it. The benchmarks use them too."""

import os
import re
import secrets
import shutil
import socket
import subprocess
import sys
import time
import urllib.request
from contextlib import contextmanager
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
# Other tests keep the processor busy, and a worker that gave way to them all would hardly run.
os.environ.setdefault("INVERSION_LAB_JOB_NICENESS", "1")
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
def replicas(folder, **environment):
    """Two servers behind docs/nginx.conf. Yields its address, and their processes by the value of its cookie."""
    environment["STREAMLIT_SERVER_COOKIE_SECRET"] = secrets.token_hex()
    with serve(**environment) as (first, one), serve(**environment) as (second, other):
        front, recipe = f"http://127.0.0.1:{free_port()}", (ROOT / "docs/nginx.conf").read_text(encoding="utf-8")
        addresses = {"8501": first, "8502": second, "8080": front}
        recipe = re.sub(r"127\.0\.0\.1:(\d+)", lambda port: addresses[port[1]].removeprefix("http://"), recipe)
        kinds = ("client_body", "proxy", "fastcgi", "uwsgi", "scgi")
        paths = "".join(f"{kind}_temp_path {folder}/{kind};" for kind in kinds)
        Path(folder, "conf").write_text(
            f"daemon off; master_process off; pid {folder}/pid; events {{ worker_connections 1024; }}"
            f"http {{access_log off; {paths}\n{recipe}}}"
        )
        nginx = subprocess.Popen(["nginx", "-e", f"{folder}/errors", "-c", Path(folder, "conf")])
        try:
            wait_until_healthy(front, nginx)
            yield front, {"first": one, "second": other}
        finally:
            nginx.kill()
            nginx.wait()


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
    "line_fit": ["problem", "fit", "norms", "steps", "uncertainty", "point", "one", "seasons", "models", "both"],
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
CASE_VIEWS = {
    "regularisation": {"ambiguity": "section", "velocities": "checkshot"},
    "tomography": {"section": "gradient", "curves": "gradient", "steps": "gradient", "checkerboard": "gradient"},
}
"""The views that only some cases have, each with one of those."""
CASE_ADDRESSES = [f"{page}?case={case}&view={view}" for page, of in CASE_VIEWS.items() for view, case in of.items()]
