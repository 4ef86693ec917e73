"""What happens without a framework. `tests/vendors/test_frameworks.py` has the tests with them."""

import sys

import pytest

import qaa_cli as qaa


@pytest.mark.parametrize("extra", ["cirq", "pennylane", "qualtran"])
def test_a_missing_framework_names_its_extra(extra, monkeypatch):
    for name in [extra, *(name for name in sys.modules if name.startswith(f"{extra}."))]:
        monkeypatch.setitem(sys.modules, name, None)
    with pytest.raises(qaa.QaaError, match=rf"needs the '{extra}' extra"):
        getattr(qaa.stateprep(2), f"to_{extra}")()
