import compileall
import fcntl
import os
import subprocess
import sys

import pytest

from tests.kernel.guest import RIG, run_in_guest
from tests.support import ROOT


@pytest.fixture(scope="session", autouse=True)
def built_guest():
    # Compiling is slow on an emulated CPU, so have the bytecode written here first.
    compileall.compile_dir(ROOT / "ledchain", quiet=1)
    late = ["cli.run", "boards.linux.scan_process.parent", "inputs.mqtt.connection"]
    modules = ", ".join(f"ledchain.{name}" for name in late)
    writing = os.environ | {"PYTHONDONTWRITEBYTECODE": ""}
    subprocess.run([sys.executable, "-c", f"import {modules}"], env=writing, check=True)
    with (RIG / "rig").open() as lock:  # the workers mustn't all install and build at once
        fcntl.flock(lock, fcntl.LOCK_EX)
        subprocess.run([sys.executable, RIG / "rig", "--prepare"], check=True)


@pytest.fixture
def guest(tmp_path):
    """Boot a fresh kernel, with each keyword saved as a panel file of that name."""

    def run(script, *options, **panels):
        for name, text in panels.items():
            (tmp_path / f"{name}.toml").write_text(text)
        return run_in_guest(tmp_path, script, *options)

    return run
