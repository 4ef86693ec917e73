import pytest

from qaa_cli.errors import IN_SHELL


@pytest.fixture(scope="module", autouse=True)
def messages_name_flags():
    token = IN_SHELL.set(True)
    yield
    IN_SHELL.reset(token)


@pytest.fixture(scope="module")
def save(tmp_path_factory):
    """Write text or bytes to a file. Its name says nothing about its format."""
    path = tmp_path_factory.mktemp("data") / "data.csv"

    def write(content):
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    return write
