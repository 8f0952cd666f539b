"""Real worker processes, without a page."""

import gc
import multiprocessing
import os
import subprocess
import sys
import threading
import time
from contextlib import contextmanager

import numpy as np
import psutil
import pytest

import inversion
from inversion import InversionError
from pages.frame.steps import Call
from pages.server import cache, jobs, limits, log, turns, watchdog
from tests.serving import ROOT

from . import work


@pytest.fixture(autouse=True)
def workers(monkeypatch):
    monkeypatch.setattr(jobs, "USE_WORKERS", True)
    monkeypatch.setattr(jobs, "_quick", {})


@contextmanager
def large(onlooker=None):
    with turns.Turn() as turn:
        turn.take(10**9)
        turn.onlooker = onlooker or turn.onlooker
        yield turn


class Gone(BaseException):
    pass


class Watching(turns.Nobody):
    def __init__(self, leaves_after=None):
        self.places, self.reports, self.leaves_after = [], [], leaves_after

    def queued(self, place):
        self.places.append(place)

    def working(self, report):
        self.reports += [report] if report else []
        if len(self.reports) == self.leaves_after:
            raise Gone


def test_quick_work_stays_and_slow_work_moves_whatever_its_size():
    with turns.Turn():
        assert jobs.run(work.spin, 0) == os.getpid()
        assert jobs.run(work.spin, 0.4) != os.getpid()
        assert jobs.run(work.spin, 0) == os.getpid()


def test_an_import_between_two_looks_is_not_held_against_a_job(monkeypatch):
    def import_then_look():
        monkeypatch.setitem(sys.modules, "just_imported", sys)
        thread = threading.get_ident()
        watch = watchdog._watches[thread]
        watch.start -= 100  # as if it had taken so long
        watchdog._check(thread, watch)
        return watch.clock() - watch.start

    assert watchdog.within(50, import_then_look) < 50


def test_a_long_collection_of_garbage_is_neither_interrupted_nor_held_against_a_job(monkeypatch):
    monkeypatch.setattr(watchdog, "TICK", 0.001)
    finished = []

    class Garbage:
        def __del__(self):
            finished.append(work.spin(0.5))

    def litter_and_collect():
        garbage = Garbage()
        garbage.itself = garbage
        del garbage
        gc.collect()
        return work.spin(0.02)

    assert watchdog.within(0.2, litter_and_collect) == os.getpid() and finished == [os.getpid()]


LITTERING = """
import gc, threading
from pages.server import watchdog

def drop_a_local():
    ring = [threading.local()]  # freeing it takes the same lock of the interpreter as a look at the frames
    ring.append(ring)

def litter():
    while True:
        drop_a_local()

watchdog.TICK = watchdog.SOONEST = 0.0005
gc.set_threshold(10)
for count in range(1, 201):
    try:
        watchdog.within(0.001, litter)
    except watchdog.Overrun:
        pass
print(count)
"""


def test_a_collection_of_garbage_that_falls_due_during_a_look_does_not_freeze_the_server():
    ended = subprocess.run([sys.executable, "-c", LITTERING], cwd=ROOT, capture_output=True, text=True, timeout=120)
    assert ended.stdout.split() == ["200"]


def test_large_work_starts_in_a_nice_worker_and_comes_home_once_it_is_known_to_be_quick():
    with large():
        assert [jobs.run(work.spin, 0) == os.getpid() for _ in range(2)] == [False, True]
        low = psutil.BELOW_NORMAL_PRIORITY_CLASS if sys.platform == "win32" else max(limits.JOB_NICENESS, os.nice(0))
        assert jobs.run(work.niceness) == low


def test_an_answer_holds_the_very_arguments_and_they_keep_what_was_worked_out(random):
    G, d = random.normal(size=(300, 200)), random.normal(size=300)
    problem, fit = inversion.Problem(G, d), inversion.least_squares(G, d, sigma=1.0)
    with large():
        given = jobs.run(work.wrap, problem, problem.G)["given"]
        std = jobs.run(getattr, fit, "std")
    assert given[0] is problem and given[1] is problem.G and vars(fit)["std"] is std
    assert std == pytest.approx(np.sqrt(np.diag(np.linalg.inv(G.T @ G))))


def test_an_interrupted_solver_still_gives_the_right_answer(random, monkeypatch):
    monkeypatch.setattr(watchdog, "TICK", 0.0003)
    G, d = random.normal(size=(500, 400)), random.normal(size=500)
    family, interruptions = inversion.SparseTikhonov(G, d, tolerance=1e-9), 0
    for _ in range(30):
        try:
            watchdog.within(0.001, lambda: family.solve(0.1))
        except watchdog.Overrun:
            interruptions += 1
    exact = np.linalg.solve(G.T @ G + 0.01 * np.eye(400), G.T @ d)
    assert interruptions and family.solve(0.1).model == pytest.approx(exact, abs=1e-7)


@pytest.mark.parametrize(
    ("call", "kind"),
    [(Call(work.die), "worker_died"), (Call(work.spin, 60), "job_time"), (Call(work.hoard), "job_memory")],
)
def test_a_job_that_goes_wrong_gives_a_message_and_the_next_runs(monkeypatch, call, kind):
    with monkeypatch.context() as patch, large(), pytest.raises(InversionError) as raised:
        patch.setattr(limits, *(("JOB_MB", 300) if kind == "job_memory" else ("JOB_SECONDS", 1)))
        call.evaluate()
    assert raised.value.kind == kind
    with large():
        assert jobs.run(work.spin, 0) != os.getpid()


@pytest.mark.exhaustive
def test_a_worker_can_be_spawned_as_on_windows_and_macos(monkeypatch):
    monkeypatch.setattr("pages.server.workers._context", lambda: multiprocessing.get_context("spawn"))
    monkeypatch.setattr(turns, "HEAVY", turns.Line(1))
    with large():
        assert jobs.run(os.getpid) != os.getpid()
        with pytest.raises(InversionError, match="ended unexpectedly"):
            jobs.run(work.die)


def test_a_worker_that_died_idle_is_replaced():
    with large() as turn:
        first = jobs.run(work.spin, 0.1)
        turn.worker.process.kill()
        while turn.worker._is_alive():
            time.sleep(0.01)
        assert jobs.run(work.spin, 0.1) not in (first, os.getpid())


def test_progress_arrives_and_the_job_ends_when_its_visitor_goes():
    onlooker, kept = Watching(leaves_after=3), []
    with large(onlooker), pytest.raises(Gone):
        worker = jobs.run(os.getpid)
        Call(work.spin, 60).watched(kept.append).evaluate()
    assert not psutil.pid_exists(worker)
    assert kept == [report.so_far for report in onlooker.reports[:2]]
    assert onlooker.reports[0].values == {"seconds": 60}


def test_only_large_work_queues_and_it_leaves_the_queue_when_another_has_made_its_value():
    onlooker, found = Watching(), []

    def second():
        with large(onlooker):
            found.append(Call(work.die).shared("wanted by two").evaluate())

    with large():
        held = jobs.run(os.getpid)
        waiting = threading.Thread(target=second)
        waiting.start()
        while not onlooker.places:
            time.sleep(0.01)
        with turns.Turn():
            assert jobs.run(work.spin, 0.3) not in (held, os.getpid())
        cache.keep("wanted by two", 7)
        waiting.join()
    assert found == [7] and set(onlooker.places) == {1}


def test_errors_cross_over_and_are_logged_without_their_words(caplog):
    with large():
        with pytest.raises(InversionError, match=r"NaN|finite") as refused:
            jobs.run(inversion.svd, [[np.nan]])
        with pytest.raises(ZeroDivisionError) as raised:
            jobs.run(work.divide, "a visitor's secret")
    log.failure(raised.value, "here")
    assert refused.value.kind and "in divide" in caplog.text and "secret" not in caplog.text


def test_what_cannot_be_pickled_is_computed_in_the_server(caplog):
    with large():
        assert next(jobs.run(work.open_file)) == "a"
    assert "cannot be pickled" in caplog.text
