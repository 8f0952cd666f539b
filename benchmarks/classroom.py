"""A class on one server or two: each student holds a websocket on loopback, and moves a slider every 3 seconds.

The classes run one after another on the same servers, once one student has had them alone.
"""

import argparse
import asyncio
import itertools
import random
import time
from contextlib import ExitStack, suppress
from dataclasses import dataclass, field
from tempfile import TemporaryDirectory
from typing import Any
from urllib.parse import parse_qsl

import numpy as np
import psutil
import websockets
from streamlit.proto.BackMsg_pb2 import BackMsg
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg

from tests.serving import VIEWS, replicas, serve

from .measure import report

PAUSE, MOVES_ON_A_VIEW, BOUND = 3.0, 6, 3
AS_HOSTED = {"INVERSION_LAB_JOB_NICENESS": "10"}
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
        start = time.perf_counter()
        await self.socket.send(message.SerializeToString())
        while True:
            answer = ForwardMsg.FromString(await asyncio.wait_for(self.socket.recv(), 60))
            if answer.HasField("new_session"):  # those of a fragment stay until the whole page runs
                stay = answer.metadata.run.fragment_ids
                self.sliders = {label: known for label, known in self.sliders.items() if known[1] in stay}
            element = answer.delta.new_element
            if element.HasField("slider") and element.slider.label.startswith(("Noise", "Damping", "Truncation")):
                self.sliders[element.slider.label] = element.slider, answer.delta.fragment_id
            self.errors += element.HasField("exception") or (
                element.HasField("alert") and element.alert.format == element.alert.ERROR
            )
            if answer.HasField("page_info_changed"):
                self.query = answer.page_info_changed.query_string
            if answer.HasField("script_finished") and answer.script_finished != answer.FINISHED_EARLY_FOR_RERUN:
                return time.perf_counter() - start


@dataclass
class Record:
    """What happened to one student, or to a class."""

    waits: list[float] = field(default_factory=list)
    errors: int = 0
    rejoined: list[float] = field(default_factory=list)
    """For each lost connection, the seconds until the page was back."""


def connect(url: str, replica: str = "") -> Any:
    cookie = {"Cookie": f"replica={replica}"} if replica else {}
    address = f"ws{url[4:]}/_stcore/stream"
    return websockets.connect(
        address, subprotocols=["streamlit"], additional_headers=cookie, max_size=None, proxy=None, open_timeout=60
    )


async def warm_up(url: str, replica: str = "") -> None:
    """Imports, and each view's chart specs."""
    async with connect(url, replica) as socket:
        for page, view in PLACES:
            await Student(socket, page, f"view={view}").ask()


async def rejoin(url: str, student: Student, replica: str, record: Record) -> None:
    """As the browser does: connect again, and send the address. Any setting that then differs is an error."""
    start, settings = time.perf_counter(), dict(parse_qsl(student.query))
    student.socket = await connect(url, replica)
    await student.ask()
    record.errors += not settings.items() <= dict(parse_qsl(student.query)).items()
    record.rejoined.append(time.perf_counter() - start)


async def attend(
    url: str,
    number: int,
    seconds: float,
    pause: float = PAUSE,
    moves: int = MOVES_ON_A_VIEW,
    arrival: float = 0,
    leader: int | None = None,
) -> Record:
    """One student's waits for a slider. Those with one `leader` change view together."""
    chance, route, record = random.Random(number), random.Random(number if leader is None else leader), Record()
    replica = chance.choice(["first", "second"])  # the cookie that nginx would have dealt
    await asyncio.sleep(chance.uniform(0, arrival))
    end = time.monotonic() + seconds
    student, places, left = Student(await connect(url, replica)), itertools.cycle(route.sample(PLACES, len(PLACES))), 0
    while time.monotonic() < end:
        try:
            if not left:
                (student.page, view), left = next(places), route.randint(1, 2 * moves - 1)
                student.query = f"view={view}&seed={number}"
                await student.ask()
                await asyncio.sleep(chance.uniform(0, pause / 3))
            if not student.sliders:
                left = 0
                continue
            left -= 1
            record.waits.append(await student.ask(chance.choice(list(student.sliders)), chance))
            record.errors += f"view={view}" not in student.query
            await asyncio.sleep(max(pause - record.waits[-1], 0))
        except websockets.ConnectionClosed:
            await rejoin(url, student, replica, record)
    await student.socket.close()
    record.errors += student.errors
    return record


def megabytes(server: psutil.Process) -> float:
    """With its workers, and counting only once what they share."""
    total = 0
    with suppress(psutil.Error):
        total += server.memory_info().rss
        total += sum(child.memory_full_info().pss for child in server.children(recursive=True))
    return total / 1e6


@dataclass
class Hall:
    url: str
    servers: list[psutil.Process]
    seconds: float
    led: bool
    alone: float = 0.0
    """One student's 95th percentile."""
    classes: int = 0

    async def open(self) -> None:
        """One student has the hall alone."""
        for replica in ["first", "second"][: len(self.servers)]:
            await warm_up(self.url, replica)
        # About two moves on each of the views, whatever the length of a class. The server goes idle in each pause.
        record = await attend(self.url, 1, self.seconds, pause=PAUSE * self.seconds / 180, moves=2)
        self.alone = float(np.percentile(record.waits, 95))

    async def lesson(self, size: int, *, kill: bool = False) -> bool:
        """Whether the class holds."""
        self.classes += 1
        first, servers = 1000 * self.classes, self.servers
        way: dict[str, Any] = {"arrival": PAUSE, "leader": first} if self.led else {"arrival": ARRIVAL}
        students = asyncio.gather(*(attend(self.url, first + number, self.seconds, **way) for number in range(size)))
        memory, busy, start = [], sum(servers[-1].cpu_times()[:2]), time.monotonic()
        while not students.done():
            memory.append(await asyncio.to_thread(lambda: max(map(megabytes, servers))))
            if kill and len(servers) > 1 and time.monotonic() - start > self.seconds / 2:
                servers.pop(0).kill()
            await asyncio.sleep(1)
        records = students.result()
        waits, errors = [wait for each in records for wait in each.waits], sum(each.errors for each in records)
        slow, load = np.percentile(waits, 95), (sum(servers[-1].cpu_times()[:2]) - busy) / (time.monotonic() - start)

        name = f"Class {self.classes}, {size} students"
        detail = f"{slow * 1e3:.0f} ms over {self.alone * 1e3:.0f} ms, {len(waits)} moves, {load:.0%} of a core"
        if kill:
            rejoined = [wait for each in records for wait in each.rejoined]
            print(f"{name}: {len(rejoined)} changed replica, all within {max(rejoined, default=0):.1f} s; {detail}")
        else:
            report(f"{name}, 95th percentile over that of one", slow / self.alone, most=BOUND, detail=detail)
            _, middle, last = map(np.mean, np.array_split(memory, 3))
            report(f"{name}, memory in the last third over the third before", last / middle, most=1.05)
        report(f"{name}, a server's peak memory in MB", max(memory), most=1000)
        report(f"{name}, errors and lost settings", errors, most=0)
        return bool(slow <= BOUND * self.alone and not errors)

    async def largest(self, low: int, high: int) -> None:
        """By bisection, in tens of students."""
        holds, fails = low - 10, high + 10
        while fails - holds > 10:
            size = holds + (fails - holds) // 20 * 10
            if await self.lesson(size):
                holds = size
            else:
                fails = size
        print(f"The largest class that holds, of {low} to {high}: {holds if holds >= low else 'none'}")


async def main(url: str, servers: list[psutil.Process], asked: argparse.Namespace) -> None:
    hall = Hall(url, servers, asked.seconds, asked.led)
    await hall.open()
    if asked.largest:
        await hall.largest(*asked.largest)
        return
    for size in asked.sizes:
        await hall.lesson(size)
    if asked.kill:
        await hall.lesson(asked.sizes[-1], kill=True)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sizes", nargs="*", type=int, default=[60], help="students in each class")
    parser.add_argument("--seconds", type=float, default=180, help="the length of each class")
    parser.add_argument("--led", action="store_true", help="all open the same views, within 3 seconds of each other")
    parser.add_argument("--replicas", action="store_true", help="two servers behind docs/nginx.conf")
    parser.add_argument("--kill", action="store_true", help="one more class, halfway through which a replica dies")
    parser.add_argument("--largest", nargs=2, type=int, metavar=("LOW", "HIGH"), help="find the largest that holds")
    asked = parser.parse_args()
    with ExitStack() as stack:
        if asked.replicas or asked.kill:
            address, both = stack.enter_context(replicas(stack.enter_context(TemporaryDirectory()), **AS_HOSTED))
            processes = list(both.values())
        else:
            address, process = stack.enter_context(serve(**AS_HOSTED))
            processes = [process]
        asyncio.run(main(address, [psutil.Process(process.pid) for process in processes], asked))
