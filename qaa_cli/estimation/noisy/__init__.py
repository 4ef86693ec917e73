"""An estimate that is planned for a device's noise, or for depolarising noise.

`plan` joins these steps, and `figures` holds what they know of the noise. `direct` is the plan
that measures the state itself, in place of an observable, and chooses between the two.

1. `pieces` lays out a Grover step and the last run, and folds them to make more noise.
2. `search` finds the cheapest depths, folds and shots that reach the precision.
3. `rehearsal` takes the shots under that noise, unless a vendor does.
4. `band` bounds what the noise has done to each depth's chance of a 1, and finds the interval.
"""
