"""The paper's Fig. 5 in a basis of positive weights, exactly in Clifford+T.

Coins choose one entry of a table, with the probabilities that Bernstein polynomials or B-splines
give. A cascade puts that entry on the amplitude, and undoing the coins takes the mean. The entries
are about as large as the function, so the scale is close to the best possible. With no coins the
circuit is a plain lookup.
"""
