import pytest


@pytest.fixture
def write(tmp_path):
    """Join the parts into a file of this name, and return its path."""

    def write(name, *parts):
        path = tmp_path / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text("".join(parts), encoding="utf-8")
        return path

    return write
