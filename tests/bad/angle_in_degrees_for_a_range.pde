# The angle is in degrees.
domain r in [1, 2], a in [0, 90]
coordinates polar(r, a)
field u
equation laplacian(u) = 1
boundary u = 0
