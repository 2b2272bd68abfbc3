import subprocess
import sys

import pytest

from tests.kernel.guest import RIG, run_in_guest


@pytest.fixture(scope="session", autouse=True)
def built_guest():
    subprocess.run([sys.executable, RIG / "rig", "--prepare"], check=True)


@pytest.fixture
def guest(tmp_path):
    """Boot a fresh kernel, with each keyword saved as a panel file of that name."""

    def run(script, *options, **panels):
        for name, text in panels.items():
            (tmp_path / f"{name}.toml").write_text(text)
        return run_in_guest(tmp_path, script, *options)

    return run
