"""A class on one server: each student holds a websocket on loopback, and moves a slider every 3 seconds.

Each class runs for 3 minutes, one after another on the same server, once one student has had it alone.
"""

import argparse
import asyncio
import itertools
import random
import time
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import psutil
import websockets
from streamlit.proto.BackMsg_pb2 import BackMsg
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg

from tests.serving import VIEWS, serve

from .measure import report

SECONDS, PAUSE, MOVES_ON_A_VIEW = 180, 3.0, 6
ARRIVAL = 15.0
"""Students open the link within this many seconds of each other."""
PLACES = [(page, view) for page, views in VIEWS.items() for view in views if view != "large"]


@dataclass
class Student:
    """Speaks Streamlit's protocol as a browser would."""

    socket: Any
    page: str = ""
    query: str = ""
    sliders: dict[str, tuple[Any, str]] = field(default_factory=dict)
    errors: int = 0

    async def ask(self, slider: str = "", chance: Any = None) -> float:
        message = BackMsg()
        state = message.rerun_script
        state.page_name, state.query_string = self.page, self.query
        if slider:
            proto, state.fragment_id = self.sliders[slider]
            widget = state.widget_states.widgets.add(id=proto.id)
            if proto.options:
                widget.string_array_value.data.append(chance.choice(proto.options[len(proto.options) // 3 : -20]))
            else:
                widget.double_array_value.data.append(
                    proto.min + proto.step * chance.randint(1, round((proto.max - proto.min) / proto.step))
                )
        start, self.sliders = time.perf_counter(), {}
        await self.socket.send(message.SerializeToString())
        while True:
            answer = ForwardMsg.FromString(await asyncio.wait_for(self.socket.recv(), 60))
            element = answer.delta.new_element
            if element.HasField("slider") and element.slider.label.startswith(("Noise", "Damping", "Truncation")):
                self.sliders[element.slider.label] = element.slider, answer.delta.fragment_id
            self.errors += element.HasField("exception") or (
                element.HasField("alert") and element.alert.format == element.alert.ERROR
            )
            if answer.HasField("page_info_changed"):
                self.query = answer.page_info_changed.query_string
            if answer.HasField("script_finished"):
                return time.perf_counter() - start


async def attend(
    url: str,
    number: int,
    seconds: float,
    pause: float = PAUSE,
    moves: int = MOVES_ON_A_VIEW,
    arrival: float = 0,
    leader: int | None = None,
) -> tuple[list[float], int]:
    """One student's waits for a slider, and the errors that they met. Those with one `leader` change view together."""
    chance, route, waits = random.Random(number), random.Random(number if leader is None else leader), []
    await asyncio.sleep(chance.uniform(0, arrival))
    end = time.monotonic() + seconds
    async with websockets.connect(
        f"ws{url[4:]}/_stcore/stream", subprotocols=["streamlit"], max_size=None, proxy=None
    ) as socket:
        student, places, left = Student(socket), itertools.cycle(route.sample(PLACES, len(PLACES))), 0
        while time.monotonic() < end:
            if not left:
                (student.page, view), left = next(places), route.randint(1, 2 * moves - 1)
                student.query = f"view={view}&seed={number}"
                await student.ask()
                await asyncio.sleep(chance.uniform(0, pause / 3))
            left -= 1
            waits.append(await student.ask(chance.choice(list(student.sliders)), chance))
            student.errors += f"view={view}" not in student.query
            await asyncio.sleep(max(pause - waits[-1], 0))
    return waits, student.errors


async def lesson(url: str, server: psutil.Process, size: int, first: int, alone: float, led: bool) -> None:
    way: dict[str, Any] = {"arrival": PAUSE, "leader": first} if led else {"arrival": ARRIVAL}
    students = asyncio.gather(*(attend(url, first + number, SECONDS, **way) for number in range(size)))
    memory, busy = [], sum(server.cpu_times()[:2])
    while not students.done():
        memory.append(server.memory_info().rss / 1e6)
        await asyncio.sleep(1)
    waits = [wait for each, _ in students.result() for wait in each]
    slow, errors = np.percentile(waits, 95), sum(count for _, count in students.result())
    load = (sum(server.cpu_times()[:2]) - busy) / len(memory)
    detail = f"{slow * 1e3:.0f} ms over {alone * 1e3:.0f} ms, {len(waits)} moves, {errors} errors, {load:.0%} of a core"
    report(f"{size} students, 95th percentile over that of one", slow / alone, most=3, detail=detail)
    minutes = ", ".join(f"{max(part):.0f}" for part in np.array_split(memory, 6))
    report(f"{size} students, peak memory in MB", max(memory), most=1000, detail=f"by half minutes {minutes}")
    _, middle, last = map(np.mean, np.array_split(memory, 3))
    report(f"{size} students, memory in the last minute over the minute before", last / middle, most=1.05)


async def main(url: str, server: psutil.Process, sizes: list[int], led: bool) -> None:
    await attend(url, 0, 15, pause=0, moves=2)  # imports, and each view's chart specs
    # About two moves on each of the views, at a student's pace.
    alone = float(np.percentile((await attend(url, 1, SECONDS, moves=2))[0], 95))
    for turn, size in enumerate(sizes, 1):
        await lesson(url, server, size, 1000 * turn, alone, led)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sizes", nargs="*", type=int, default=[60], help="students in each class")
    parser.add_argument("--led", action="store_true", help="all open the same views, within 3 seconds of each other")
    asked = parser.parse_args()
    with serve() as (address, process):
        asyncio.run(main(address, psutil.Process(process.pid), asked.sizes, asked.led))
