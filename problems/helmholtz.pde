# The Helmholtz equation on a square, driven so that the solution is a standing wave
# with a1 periods across x and a2 across y.
# Bar: relative L2 error <= 3e-7
const a1 = 1
const a2 = 4
const k = 1

domain x in [-1, 1], y in [-1, 1]
field u

let source = (k^2 - (a1*pi)^2 - (a2*pi)^2) * sin(a1*pi*x) * sin(a2*pi*y)

equation laplacian(u) + k^2*u = source
boundary u = 0

exact u = sin(a1*pi*x) * sin(a2*pi*y)
