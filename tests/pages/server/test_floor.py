import threading
import time

from pages.server import floor


def join_the_line(shared, order, name, yielding=0.0):
    def run():
        shared.take(yielding)
        order.append(name)
        shared.leave()

    waiting = len(shared._waiting)
    thread = threading.Thread(target=run)
    thread.start()
    while len(shared._waiting) == waiting and thread.is_alive():
        time.sleep(0.001)
    return thread


def test_sliders_go_in_the_order_of_their_arrival_and_before_a_whole_page(monkeypatch):
    monkeypatch.setattr(floor, "HOLD", 60)
    shared, order = floor.Floor(), []
    shared.take()
    threads = [join_the_line(shared, order, "page", yielding=60)]
    threads += [join_the_line(shared, order, number) for number in range(8)]
    assert order == []
    shared.leave()
    for thread in threads:
        thread.join()
    assert order == [*range(8), "page"]


def test_a_whole_page_does_not_yield_for_ever(monkeypatch):
    monkeypatch.setattr(floor, "HOLD", 60)
    shared, order = floor.Floor(), []
    shared.take()
    threads = [join_the_line(shared, order, "page", yielding=0.01)]
    time.sleep(0.02)
    threads.append(join_the_line(shared, order, "slider"))
    shared.leave()
    for thread in threads:
        thread.join()
    assert order == ["page", "slider"]


def test_a_run_that_overstays_holds_nobody_up(monkeypatch):
    monkeypatch.setattr(floor, "HOLD", 0.01)
    shared, order = floor.Floor(), []
    shared.take()
    join_the_line(shared, order, "next").join(30)
    assert order == ["next"]


def test_a_whole_page_pauses_for_a_slider_but_not_for_a_later_page(monkeypatch):
    monkeypatch.setattr(floor, "HOLD", 60)
    shared, order = floor.Floor(), []
    shared.take(yielding=60)
    threads = [join_the_line(shared, order, "later page", yielding=60), join_the_line(shared, order, "slider")]
    shared.give_way()
    order.append("page")
    shared.give_way()
    assert order == ["slider", "page"]
    shared.leave()
    for thread in threads:
        thread.join()
    assert order == ["slider", "page", "later page"]


def test_a_slider_pauses_for_nobody(monkeypatch):
    monkeypatch.setattr(floor, "HOLD", 60)
    shared, order = floor.Floor(), []
    shared.take()
    later = join_the_line(shared, order, "later")
    shared.give_way()
    assert order == []
    shared.leave()
    later.join()
    assert order == ["later"]
