"""The expression language. An expression is parsed, and never run as Python.

- `bounds`: bounds on a function over boxes, in any number of variables.
- `evaluation`: running the steps of a parsed expression on arrays.
- `operations`: the functions, operators and constants that an expression may use.
- `parser`: expressions in x, y and z, or in x1 to x8.
- `removable`: the limit of a function at points where its formula fails, such as sin(x)/x at 0.
- `structure`: splitting an expression into the terms of a sum, or into factors.
"""
