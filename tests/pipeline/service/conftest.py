import pytest

from tests.pipeline.service.server import Server


@pytest.fixture(scope="session")
def server(tmp_path_factory):
    with Server(tmp_path_factory.mktemp("service") / "people.db") as running:
        yield running
