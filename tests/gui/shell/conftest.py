import pytest

from tests.builders import SAMPLES


@pytest.fixture
def work(tmp_path):
    path = tmp_path / "work.rapdesk"
    path.write_bytes((SAMPLES / "version-1.rapdesk").read_bytes())
    return path
