"""SIGKILL at random moments never spoils the state file."""

import subprocess
import sys

from tests.support import chain, rule, variables

# Each run is a fork of a process that has done the imports. It saves without a pause, so that
# most kills come in the middle of a save.
PROGRAM = """
import json, os, random, signal, sys, time
from pathlib import Path
import ledchain
from ledchain.runtime.state import saver

saver._SECONDS_BETWEEN_SAVES = 0
path, state = sys.argv[1], Path(sys.argv[2])
ledchain.open(path, "null", socket=False).close()
random.seed(1)
last = 0
for run in range(100):
    reader, writer = os.pipe()
    if not (child := os.fork()):
        try:
            panel = ledchain.open(path, "null", socket=False, state=state)
            os.write(writer, str(panel.get("a")).encode())
            panel.start()
            for number in range(last + 1, 10**9):
                panel.set(a=number, words=f"{number:04000}")
                time.sleep(0.0002)
        finally:
            os._exit(1)
    os.close(writer)
    assert int(os.read(reader, 100)) == last
    os.close(reader)
    time.sleep(random.uniform(0, 0.15))
    os.kill(child, signal.SIGKILL)
    assert os.waitpid(child, 0)[1] == signal.SIGKILL
    if last or state.exists():
        values = json.loads(state.read_text())["variables"]
        assert values["a"] == int(values["words"]) == -values["b"] >= last, values
        last = values["a"]
    assert {each.name for each in state.parent.iterdir()} <= {"state.json", ".state.json.new"}
print(last)
"""


def test_a_hundred_kills(save, tmp_path):
    number = {"default": 0, "persist": True}
    declared = variables(a=number, b=number, words={"default": "", "persist": True})
    path = save(chain("tlc6c598"), declared, rule(when="b != -a", set={"b": "{-a}"}))
    (tmp_path / "state").mkdir()
    words = [sys.executable, "-c", PROGRAM, path, tmp_path / "state/state.json"]
    done = subprocess.run(words, capture_output=True, text=True)
    assert (done.returncode, done.stderr) == (0, "")
    assert int(done.stdout) > 100
