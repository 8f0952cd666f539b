"""The cache that all visitors share."""

import numpy as np

import inversion
from pages.server import cache

from ...apps import visit


def test_the_cache_is_bounded_in_bytes(monkeypatch):
    monkeypatch.setattr(cache, "_store", type(cache._store)(10**6, cache._expiry, getsizeof=cache._size))
    for key in range(20):
        cache.shared(key, lambda: inversion.Problem(np.ones((100, 250)), np.ones(100)))
    assert 0 < len(cache._store) <= 5 and cache.find(19) and not cache.find(0)


def test_what_serves_one_visitor_is_dropped_after_they_leave(monkeypatch):
    clock = [0]
    monkeypatch.setattr(cache, "_store", type(cache._store)(10**9, cache._expiry, lambda: clock[0], cache._size))
    visit("iterative_methods?methods=cgls,sirt")
    held = len(cache._store)
    clock[0] = 3600
    assert len(cache._store) == held - 2 > 0
