"""Amplitude estimation: from a circuit's shots to a number with an error bar.

- `decay`: what noise may do to a circuit's chance of a 1.
- `folder`: the folder of circuits that goes to a vendor, and of the counts that come back.
- `grover`: the circuits of an estimate: a preparation, Grover's step many times, and one qubit to
  read.
- `half_turn`: a test of an observable that needs no control, if the observable only turns one flag.
- `interval`: the most likely angle, and the interval of angles that the counts allow.
- `likelihood`: how well an angle θ and a decay explain the counts.
- `plan`: an estimate's plan, which is fixed before any shot is taken, and its result.
- `quantities`: what can be estimated, each as a circuit whose chance of a good outcome is sin² θ.
- `sampling`: shots for an estimate: from the real circuits on Aer while they fit, and then from one
  angle.
- `schedule`: how many rounds of Grover's step each circuit has, and how many shots it gets.
"""
