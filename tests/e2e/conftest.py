import os

import pytest

pytest.register_assert_rewrite("support")


@pytest.fixture(autouse=True)
def _in_scratch_folder(tmp_path, monkeypatch):
    """Each test runs in an empty folder of its own."""
    monkeypatch.chdir(tmp_path)


def pytest_sessionfinish(session, exitstatus):
    """Tells CTest of skips: a file without failures is "Skipped" unless all of it ran."""
    skip_status = os.environ.get("CONDNET_SKIP_STATUS")
    skipped = session.config.pluginmanager.get_plugin("terminalreporter").stats.get("skipped")
    clean = exitstatus in (pytest.ExitCode.OK, pytest.ExitCode.NO_TESTS_COLLECTED)
    if skip_status and skipped and clean:
        session.exitstatus = int(skip_status)


@pytest.fixture
def host(request):
    """A LAMMPS with the styles, for tests marked with lammps_support.both_hosts."""
    from lammps_support import Host

    return Host(request.param)
