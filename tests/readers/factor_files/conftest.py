"""A quick way to read the text of a factor file."""

import pytest

from spacefill import Space


@pytest.fixture
def read(tmp_path):
    def from_text(text, name="f.yaml"):
        (tmp_path / name).write_text(text)
        return Space.read(tmp_path / name)

    return from_text
