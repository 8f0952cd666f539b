"""One visitor moves a slider five times a second, while another opens the heaviest links that the limits allow.

The first one's usual wait is their median with the server to themselves. A link is watched until its page is complete,
or until its visitor gives up and closes the tab, and for three seconds more.
"""

import argparse
import asyncio
import random
from contextlib import suppress

import numpy as np
import psutil

from tests.serving import serve

from .classroom import AS_HOSTED, Student, connect, warm_up
from .largest_jobs import ADDRESSES
from .measure import report

LINKS = [
    "regularisation?case=survey&survey=design&view=table&nx=32&nz=33&sensors=32&blocky=1&bounded=1&constrained=1"
    "&dampings=0.01+0.1+1+10+60+100",
    # Small enough to pass for light work by their size.
    "regularisation?case=survey&survey=design&view=table&nx=16&nz=17&sensors=26&blocky=1&bounded=1&constrained=1"
    "&dampings=0.01+0.1+1+10+60+100",
    "iterative_methods?case=survey&nx=40&nz=40&sensors=40&iterations=300&methods=kaczmarz,random,symmetric,art-length",
    *ADDRESSES,
]
PAUSE, AFTERWARDS = 0.2, 3


async def slide(student: Student, until: asyncio.Future[None]) -> list[float]:
    chance, waits = random.Random(0), []
    while not until.done():
        waits.append(await student.ask("Noise σ", chance))
        await asyncio.sleep(PAUSE)
    return waits


async def open_link(url: str, link: str, patience: float) -> None:
    page, _, query = link.partition("?")
    async with connect(url) as socket:
        visitor = Student(socket, page, query)
        with suppress(TimeoutError):
            await asyncio.wait_for(visitor.ask(), patience)
        assert not visitor.errors, f"{link} was refused"
    await asyncio.sleep(AFTERWARDS)


async def main(url: str, server: psutil.Process, links: list[str], patience: float) -> None:
    await warm_up(url)
    async with connect(url) as socket:
        student = Student(socket, "line_fit")
        await student.ask()
        alone = await slide(student, asyncio.ensure_future(asyncio.sleep(15)))
        usual, worst = float(np.median(alone)), 0.0
        print(f"Alone: usually {usual * 1e3:.0f} ms, and at worst {max(alone) / usual:.1f} times that")
        for link in links:
            waits = await slide(student, asyncio.ensure_future(open_link(url, link, patience)))
            left = sum(child.cpu_percent(0.1) for child in server.children(recursive=True))
            worst = max(worst, *waits)
            ratios = f"worst {max(waits) / usual:4.1f}, median {np.median(waits) / usual:3.1f}"
            print(f"{ratios}, workers afterwards {left:3.0f} %  {link}", flush=True)
    report("Worst wait beside a heavy job, over the usual one", worst / usual, most=3)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("links", nargs="*", default=LINKS, help="such as tomography?nx=256")
    parser.add_argument("--patience", type=float, default=20, help="seconds until the tab is closed")
    asked = parser.parse_args()
    with serve(**AS_HOSTED) as (address, process):
        asyncio.run(main(address, psutil.Process(process.pid), asked.links, asked.patience))
