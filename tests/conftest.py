import os
from pathlib import Path

import numpy as np
import pytest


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
