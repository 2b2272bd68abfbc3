"""Diagnostics as data, and a loader that learns each value's file from the source map."""

import json
import pickle

import pytest

from ledchain.config.load import load
from ledchain.config.source.diagnostics import FaultyFile, Origin, Severity
from tests.support import chain, layer, matrix, variables

BOARD = chain("tlc6c598") + matrix(4, 1, "u1.0-3")  # 10 lines


def refusal(path):
    with pytest.raises(FaultyFile) as failure:
        load(path)
    return failure.value


def test_an_error_keeps_its_diagnostics(save):
    path = save(BOARD, variables(on="false"), layer("fill", level=2))
    error = refusal(path)
    assert [(each.origin, each.severity) for each in error.diagnostics] == [
        (Origin(path, 12, ("variables", "on", "default")), Severity.WARNING),
        (Origin(path, 16, ("layers", 0, "level")), Severity.ERROR),
    ]
    assert str(error).endswith(f"\n{path}:16: layers[0].level: should be at most 1, not 2")
    assert pickle.loads(pickle.dumps(error)).diagnostics == error.diagnostics


@pytest.mark.parametrize(
    ("content", "line", "start"),
    [
        (None, None, "no such file"),
        (b"\n\xff", 2, "this isn't UTF-8"),
        (b"\n\nx = ", 3, "not valid TOML"),
        (BOARD.encode() + b"[warning]", 11, 'warning: unknown key "warning"'),
    ],
)
def test_json_has_each_error_whatever_its_words(cli, tmp_path, content, line, start):
    path = tmp_path / "panel.toml"
    if content:
        path.write_bytes(content)
    found = json.loads(cli("check", path, "--json").stdout)
    (error,) = found["errors"]
    assert (error["line"], found["warnings"]) == (line, [])
    assert error["message"].startswith(start)
