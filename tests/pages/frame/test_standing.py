"""On a real server, a main slider runs only its fragment."""

import asyncio
import random

import pytest

from benchmarks.classroom import PLACES, Student, connect

from ...serving import serve


async def views_that_ran_whole(url):
    found = []
    for page, view in PLACES:
        async with connect(url) as socket:
            student = Student(socket, page, f"view={view}")
            await student.ask()
            await student.ask(next(label for label in student.sliders if "Noise" in label), random.Random(0))
            # This client does not name its page as a browser does, so a whole run would lead it home.
            if student.errors or f"view={view}" not in student.query:
                found.append((page, view))
    return found


@pytest.mark.exhaustive
def test_the_first_move_of_the_noise_leaves_the_rest_of_the_page_standing():
    with serve() as (url, _):
        assert asyncio.run(views_that_ran_whole(url)) == []
