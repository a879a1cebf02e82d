import gc
import os

import pytest
from hypothesis import settings

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
os.environ["CENTRODE_DEBUG"] = "1"  # a fault must show as a fault, not as exit code 1
os.environ.pop("PYTHONDONTWRITEBYTECODE", None)  # or each child process would compile it all again
gc.set_threshold(200_000)  # as the command does

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport():
    report = yield
    if report.skipped and os.environ.get("CENTRODE_NO_SKIPS"):
        report.outcome, report.longrepr = (
            "failed",
            f"Skipped, but CI must run it: {report.longrepr}",
        )
    return report
