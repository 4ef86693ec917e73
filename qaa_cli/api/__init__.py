"""The public functions. `qaa_cli` exports them, and the commands call nothing else."""
