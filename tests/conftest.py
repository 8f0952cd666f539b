import os
import sys
from dataclasses import replace
from functools import wraps
from pathlib import Path

import numpy as np
import pytest

from inversion import Note
from inversion._readers import field

from .serving import free_port


@pytest.fixture(scope="session")
def reference():
    folder = os.environ.get("INVERSION_REFERENCE_DATA")
    if not folder:
        pytest.skip("INVERSION_REFERENCE_DATA does not name the folder of reference data")
    return Path(folder).resolve()


@pytest.fixture
def random():
    return np.random.default_rng(2024)


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport(item, call):
    """With INVERSION_NO_SKIPS set, as in CI, a skipped test fails."""
    report = yield
    if report.skipped and os.environ.get("INVERSION_NO_SKIPS"):
        report.outcome, report.longrepr = "failed", f"Skipping is not allowed here: {report.longrepr}"
    return report


@pytest.fixture(scope="session", autouse=True)
def in_plain_sight():
    """Pages compute in this process, where a test's patches hold, and an unexpected error fails the test."""
    from pages.frame import faults  # after .serving has made its settings
    from pages.server import jobs

    def fail(error, _place):
        raise error

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(jobs, "USE_WORKERS", False)
        patch.setattr(faults, "apologise", fail)
        patch.setattr(faults, "LONGEST_RUN", 1000)
        yield


@pytest.fixture(autouse=True)
def offline(monkeypatch, tmp_path):
    """No test may reach the public address of the field data: point it at a closed port, with an empty cache."""
    monkeypatch.setattr(field, "ARRENAES", replace(field.ARRENAES, url=f"http://127.0.0.1:{free_port()}/AM13_data.eas"))
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    monkeypatch.setenv("INVERSION_LAB_CACHE", str(tmp_path / "cache"))


@pytest.fixture(scope="session", autouse=True)
def every_note_can_be_translated():
    """Notes each template that the package or the app makes during the tests. The extractor must know them all."""
    from . import pseudo

    made, make = set(), Note.__new__

    @wraps(make)
    def noting(cls, template="", /, **values):
        caller = sys._getframe(1)
        while caller.f_code.co_filename.endswith(("_errors.py", "translation.py")) and caller.f_back:
            caller = caller.f_back
        is_ours = caller.f_globals.get("__name__", "").startswith(("inversion.", "pages."))
        is_example = caller.f_code.co_filename.startswith("<")
        is_unpickled = not values or values == {"kind": ""}  # such a one is made from its finished text alone
        if is_ours and not is_example and not is_unpickled:
            made.add(template)
        return make(cls, template, **values)

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(Note, "__new__", noting)
        yield
    assert not made or not pseudo.unknown(made)
