"""python -m benchmarks [costs] [speed] [--write]"""

import argparse
import importlib

from benchmarks import page

PARTS = ("costs", "t_gates", "one_dimension", "grids", "states", "speed")


def main() -> None:
    parser = argparse.ArgumentParser(
        prog="python -m benchmarks", description="Measure qaa beside its peers."
    )
    parser.add_argument("parts", nargs="*", help="costs, speed, or by default both")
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
        page.write(tables)


if __name__ == "__main__":
    main()
