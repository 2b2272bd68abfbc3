"""Diagnostics as data, and a loader that learns each value's file from the source map."""

import json
import pickle

import pytest
from PIL import Image

from ledchain.config.load import load
from ledchain.config.source.diagnostics import FaultyFile, Origin, Severity
from ledchain.config.source.source_map import Source, SourceMap, read_source
from tests.support import chain, lamps, layer, matrix, variables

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


class TwoFiles(SourceMap):
    """A map in which a second file has brought some of the sections."""

    def __init__(self, main, part):
        super().__init__(main.map.panel_file)
        self._part = part

    def locate(self, where):
        if where and where[0] in self._part.data:
            return self._part.map.panel_file, where
        return self.panel_file, where


@pytest.fixture
def split(save, tmp_path, monkeypatch):
    """Have the loader see the board in the panel file, and these parts in a file of their own."""

    def split(*parts):
        other = tmp_path / "parts/more.toml"
        other.parent.mkdir(exist_ok=True)
        other.write_text("".join(parts))
        path = save(BOARD)
        main = read_source(path)
        part = read_source(other)
        source = Source(main.data | part.data, TwoFiles(main, part))
        monkeypatch.setattr("ledchain.config.load.read_source", lambda _: source)
        return path, other

    return split


def test_a_message_names_the_file_of_each_value(split):
    path, other = split(lamps(a="u1.3"))
    message = str(refusal(path))
    assert message.startswith(f"{other}:2: lamps.a.channels: u1.3 is already used")
    assert f"(line 10 of {path})" in message


def test_a_files_name_counts_from_the_file_that_it_is_written_in(split):
    path, other = split(layer("image", file="dot.png"))
    Image.new("L", (4, 1), 255).save(other.with_name("dot.png"))
    spec = load(path).spec
    assert other.with_name("dot.png") in spec.files
    assert spec.layers[0].label.startswith(f"{other}: layers[0]")
