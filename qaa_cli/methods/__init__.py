"""The methods, one module each. Each has `build(problem, request) -> Block`."""

# For each job, its methods and where they are. `auto` tries them in this order and skips what
# cannot beat the best so far, so the usual winner comes first.
METHODS = {
    "stateprep": {
        "gradient": "stateprep.gradient:build",
        "table": "stateprep.table:build",
        "paper": "stateprep.paper:build",
        "paper-basic": "stateprep.paper:build_basic",
        "paper-unary": "stateprep.paper:build_unary",
    },
    "toeplitz": {
        "kernel": "toeplitz.kernel:build",
        "poisson": "toeplitz.poisson:build",
        "table": "toeplitz.table:build",
        "paper": "toeplitz.paper:build",
    },
    "polyeval": {
        "fourier": "polyeval.fourier:build",
        "table": "polyeval.table:build",
        "paper": "polyeval.paper:build",
    },
}
