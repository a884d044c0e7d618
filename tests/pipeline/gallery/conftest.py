import pytest

import ridgematch as rm


@pytest.fixture
def path(tmp_path):
    return tmp_path / "people #1?.db"


@pytest.fixture
def gallery(path, templates):
    with rm.Gallery(path) as opened:
        opened.add_all((stem[:3], t) for stem, t in templates.items() if stem[-1] in "34")
        yield opened
