"""Peak memory, with the workers, while one visitor in Chromium asks for the largest jobs that the limits allow."""

import re
import tempfile
import threading
import time
from pathlib import Path
from typing import Any

import numpy as np
import psutil

from tests.serving import chromium, serve, settle, slider

from .classroom import megabytes
from .measure import report

DESIGN = "case=design&layout=four-sided"
BORROWED = "case=survey&layout=four-sided"
ADDRESSES = [
    f"tomography?{DESIGN}&nx=256&nz=256&sensors=64&damping=0.001",
    f"tomography?{DESIGN}&nx=40&nz=40&sensors=26&view=resolution",
    f"tomography?{DESIGN}&nx=256&nz=256&sensors=4&method=damped&view=null",
    f"tomography?{DESIGN}&nx=256&nz=92&sensors=6&view=resolution",
    *(
        f"svd_analysis?{BORROWED}&nx=40&nz=40&sensors=26&view={view}"
        for view in ("anatomy", "combinations", "resolution")
    ),
    f"regularisation?{BORROWED}&nx=40&nz=40&sensors=26&prior=mix&view=price&bands=posterior",
    f"regularisation?{BORROWED}&nx=40&nz=40&sensors=26&view=rules&trial=1",
    f"regularisation?{BORROWED}&nx=32&nz=33&sensors=32&prior=mix&bounded=1&blocky=1",
    f"iterative_methods?{BORROWED}&nx=256&nz=256&sensors=64&iterations=300&methods=random,art-length,classic-sirt,cimmino,lsqr",
]


samples = [0.0]


def sample(process: Any) -> None:
    while process.poll() is None:
        samples.append(megabytes(psutil.Process(process.pid)))
        time.sleep(0.05)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder, serve() as (url, server), chromium() as browser:
        page, start = browser.new_page(), time.perf_counter()
        threading.Thread(target=sample, args=(server,), daemon=True).start()

        def done(what: str) -> None:
            global start
            settle(page)
            refusals = page.get_by_test_id("stAlertContentError").all_inner_texts()
            assert not refusals and not page.get_by_test_id("stException").count(), refusals
            print(f"{max(samples):5.0f} MB {time.perf_counter() - start:5.1f} s  {what}", flush=True)
            start = time.perf_counter()

        for address in ADDRESSES:
            page.goto(f"{url}/{address}")
            done(address)
        page.goto(f"{url}/iterative_methods?view=large&rim=94")
        page.get_by_role("button", name=re.compile("Run$")).click()
        done("the large run")

        table = Path(folder, "table.csv")
        np.savetxt(table, np.random.default_rng(0).uniform(1, 9, (1_200_000, 5)), "%.7f", ",", header="x,d,sigma,u,v")
        page.goto(f"{url}/line_fit")
        page.locator("input[type=file]").set_input_files(table)
        page.get_by_text("1,200,000 points").wait_for(timeout=120_000)
        done(f"a table of 1,200,000 rows and {table.stat().st_size / 2**20:.0f} MB")
        for label in ("Noise", "Degree", "Degree", "Degree"):
            slider(page, label).press("ArrowRight")
            done(f"its {label} slider")
        report("Peak memory in MB", max(samples), most=1000)
