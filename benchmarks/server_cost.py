"""The server's processor time for a slider move, on every view, over that of a one-slider app with the same settings.

Words on the command line keep only the addresses that contain one of them.
"""

import asyncio
import random
import shutil
import sys
import tempfile
from pathlib import Path

import numpy as np
import psutil

from tests.serving import ROOT, serve

from .classroom import PLACES, Student, connect
from .measure import report
from .sliders import BARE

ROUNDS, MOVES = 2, 10


def busy(server: psutil.Process) -> float:
    """The seconds of the server and its workers."""
    return float(sum(sum(each.cpu_times()[:2]) for each in (server, *server.children(recursive=True))))


async def spend(student: Student, server: psutil.Process, chance: random.Random) -> float:
    """The server's seconds for some moves."""
    before = busy(server)
    for _ in range(MOVES):
        await student.ask(chance.choice(list(student.sliders)), chance)
    return busy(server) - before


async def main(url: str, server: psutil.Process, bare_url: str, bare_server: psutil.Process) -> None:
    chance, costs = random.Random(1), []
    async with connect(url) as socket, connect(bare_url) as bare_socket:
        student, bare = Student(socket), Student(bare_socket)
        await bare.ask()
        for page, view in PLACES:
            if sys.argv[1:] and not any(word in f"{page}?view={view}" for word in sys.argv[1:]):
                continue
            student.page, student.query = page, f"view={view}"
            await student.ask()
            await spend(student, server, chance)  # imports, and the view's chart specs
            # In turns, so that both apps meet the same machine.
            rounds = [
                (await spend(student, server, chance), await spend(bare, bare_server, chance)) for _ in range(ROUNDS)
            ]
            costs.append(1000 * np.mean(rounds, axis=0) / MOVES)
            print(f"/{page}?view={view}: {costs[-1][0]:.1f} ms", flush=True)
    ours, theirs = np.mean(costs, axis=0)
    report("The mean over all views", ours / theirs, most=4, detail=f"{ours:.1f} ms over {theirs:.1f} ms")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "streamlit_app.py").write_text(BARE)
        shutil.copytree(ROOT / ".streamlit", Path(folder, ".streamlit"))
        with serve(folder=folder) as (bare_address, bare_process), serve() as (address, process):
            asyncio.run(main(address, psutil.Process(process.pid), bare_address, psutil.Process(bare_process.pid)))
