"""Amplitude estimation: from a circuit's shots to a number with an error bar.

`plan` joins these steps, and gives the result.

1. `quantities` makes a circuit whose chance of a good outcome is sin² θ, by `half_turn` if it can.
   `assembly` joins its blocks, and `readouts` makes the quantities that need no second file.
2. `schedule` chooses the depths and the shots, and `grover` builds a circuit of each depth.
   `t_gates` says what they would take in Clifford+T.
3. The shots come from `sampling` on Aer, or from a vendor through a `folder`.
4. `interval` finds the θ that they allow, by their `likelihood` under each `decay` of noise.

`noisy` takes these steps for a noise that is named in advance.
"""
