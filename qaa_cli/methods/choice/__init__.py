"""Choosing the cheapest circuit for a job.

- `error_budget`: sharing epsilon out among approximating, loading, amplifying, rounding and
  synthesis.
- `job`: from what a user asked for to a block, or to every method's block.
- `objectives`: the costs that `--minimize` takes.
- `options`: the options that all generators share, each declared once.
- `request`: what a method is asked for beside the problem, and what a reduction gives back.
- `routes`: the ways from a problem to its circuits: a method, reached through any reductions.
- `selection`: choosing the cheapest of the finished circuits that the methods offer.
"""
