import pytest

from lmtools.io.series import read_with_notes


@pytest.fixture
def write(tmp_path):
    def write(content, name="series.csv"):
        path = tmp_path / name
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    return write


@pytest.fixture
def read(write):
    """The series in a file with this content."""
    return lambda content, *column, **options: (
        read_with_notes(write(content), *column, **options).series
    )


@pytest.fixture
def notes(write):
    return lambda content, *column, **options: " ".join(
        read_with_notes(write(content), *column, **options).notes
    )
