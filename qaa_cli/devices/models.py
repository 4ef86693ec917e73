"""Finding a device model by name."""

from __future__ import annotations

import re
import warnings
from difflib import get_close_matches
from functools import cache
from typing import Any

from qaa_cli.errors import QaaError, import_extra, shorten


def _key(name: str) -> str:
    """`ibm_torino`, `fake_torino`, `FakeTorino` and `torino` are one device."""
    return re.sub(r"^(ibmq?|fake)[-_ ]?|v2$", "", name.strip().lower())


@cache
def backend(name: str) -> Any:
    provider = import_extra("qiskit_ibm_runtime.fake_provider", "ibm")
    models = {
        _key(title): model
        for title, model in vars(provider).items()
        if title.startswith("Fake") and hasattr(model, "conf_filename")
    }
    if _key(name) not in models:
        close = get_close_matches(_key(name)[:40], models, n=3) or ["fez", "torino", "sherbrooke"]
        raise QaaError(f"no device model {shorten(name)}; try {', '.join(close)}")
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        model = models[_key(name)]()
        native = set(model.target.operation_names)
    if not ({"rz", "sx", "x"} <= native and native & {"cx", "cz", "ecr"}):
        raise QaaError(f"the model {model.name} does not have the gates rz, sx and x; try fez")
    return model
