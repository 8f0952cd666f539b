import os
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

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


@pytest.fixture(autouse=True)
def offline(monkeypatch, tmp_path):
    """No test may reach the public address of the field data: point it at a closed port, with an empty cache."""
    monkeypatch.setattr(field, "ARRENAES", replace(field.ARRENAES, url=f"http://127.0.0.1:{free_port()}/AM13_data.eas"))
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    monkeypatch.setenv("INVERSION_LAB_CACHE", str(tmp_path / "cache"))
