import pytest


@pytest.fixture
def play(cli, tmp_path):
    """Run `ledchain test` on a panel, with these lines as the script."""

    def play(panel, lines, *words):
        (tmp_path / "script.txt").write_text(lines, encoding="utf-8")
        return cli("test", panel, tmp_path / "script.txt", *words)

    return play


@pytest.fixture
def passes(play):
    def passes(panel, lines, *words):
        result = play(panel, lines, *words)
        assert result.exit_code == 0, result.output
        return result

    return passes
