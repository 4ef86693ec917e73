import os
import socket

import pytest

# QDK reads this once, when it is imported, and pytest loads this file before any test.
os.environ["QDK_PYTHON_TELEMETRY"] = "none"
os.environ.setdefault("NUMBA_NUM_THREADS", "1")


@pytest.fixture(autouse=True)
def _offline(monkeypatch):
    def refuse(*arguments, **options):
        pytest.fail("a toolchain reached for the network")

    monkeypatch.setattr(socket.socket, "connect", refuse)
    monkeypatch.setattr(socket, "getaddrinfo", refuse)
