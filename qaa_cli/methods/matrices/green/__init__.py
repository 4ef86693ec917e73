"""The inverse of a tridiagonal matrix, from its Green's function.

- `coarse`: the inverse of a long Poisson matrix from that of a shorter one.
- `exchange`: for a matrix that varies, two states and one comparison.
- `images`: A⁻¹ by the method of images: a sum of shifts, in which a shift by k has the weight r^k.
- `kernel`: the method `kernel`, for |y| > 1, which cuts the sum of `images` short.
- `method`: the method `green`, which offers the exact sums for any y.
- `parabola`: A⁻¹ for |y| = 1 with no rotations, or only a few on single coins.
- `sinusoid`: A⁻¹ for y at or near ±1, as a sum of shifts whose weights are a product of two
  sinusoids.
- `tilted`: for a matrix that varies, a shift with geometric weights between two functions.
- `triangles`: the inverse of a matrix that varies, which has rank 1 on each of its triangles.
- `varying`: the method `green` for such a matrix, which offers `exchange` and `tilted`.
"""
