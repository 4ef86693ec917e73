"""The functions that make a block from a user's job: `stateprep`, `toeplitz`, `matrix`, `polyeval`.

Each only describes its job, which `shared` then builds. `systems` reads the arguments that give a
matrix, `bands` those that give its diagonals, and `function_arguments` those that give a function.
"""
