"""Pages whose every job goes to a worker."""

import pytest

from pages.server import cache, jobs, turns

from ...apps import numbers, upload, visit
from ...serving import VIEWS


@pytest.fixture
def send_all_away(monkeypatch):
    def switch():
        monkeypatch.setattr(jobs, "USE_WORKERS", True)
        monkeypatch.setattr(jobs, "_was_quick", lambda *_: False)
        monkeypatch.setattr(turns, "HEAVY_ENTRIES", -1)
        cache.make_room()

    return switch


@pytest.mark.exhaustive
@pytest.mark.parametrize("page", VIEWS)
def test_each_view_gives_the_same_numbers_and_script_from_a_worker(page, send_all_away, caplog):
    addresses = [f"{page}?view={view}" for view in VIEWS[page] if view != "large"]
    at_home = [visit(address) for address in addresses]
    for app in at_home:
        app.pills[0].set_value("Python").run()
    send_all_away()
    for address, usual in zip(addresses, at_home, strict=True):
        app = visit(address)
        app.pills[0].set_value("Python").run()
        assert numbers(app) == pytest.approx(numbers(usual), abs=1e-9, nan_ok=True), address
        assert [code.value for code in app.code] == [code.value for code in usual.code], address
    assert "cannot be pickled" not in caplog.text


def test_an_upload_is_read_and_fitted_in_a_worker(send_all_away, caplog):
    send_all_away()
    app = upload(visit("line_fit"), ("a.csv", b"x,d\n0,1\n1,3\n2,5\n3,7\n"))
    assert [value for label, value in numbers(app).items() if label.startswith("Slope")] == [pytest.approx(2)]
    assert "cannot be pickled" not in caplog.text
