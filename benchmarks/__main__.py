"""python -m benchmarks [PART ...] [--write]"""

import argparse
import importlib

from benchmarks import page
from benchmarks.excerpts import excerpts

PARTS = (
    "jobs",
    "costs",
    "t_gates",
    "one_dimension",
    "grids",
    "matrices",
    "qsvt",
    "variables",
    "states",
    "routing",
    "speed",
)


def main() -> None:
    parser = argparse.ArgumentParser(
        prog="python -m benchmarks", description="Measure qaa beside its peers."
    )
    parser.add_argument("parts", nargs="*", help=f"of {', '.join(PARTS)}; by default all")
    parser.add_argument("--write", action="store_true", help="update docs/benchmarks.md")
    arguments = parser.parse_args()
    if unknown := set(arguments.parts) - set(PARTS):
        parser.error(f"no part {min(unknown)!r}; choose from {', '.join(PARTS)}")

    tables = []
    for part in arguments.parts or PARTS:
        # Imported only when asked for, so that `speed` runs without the peers.
        for table in importlib.import_module(f"benchmarks.{part}").tables():
            print(f"## {table.name}\n\n{table.markdown()}\n", flush=True)
            tables.append(table)
    if arguments.write:
        page.write([*tables, *excerpts(tables)])


if __name__ == "__main__":
    main()
