domain x in [0, 1], y in [0, 1]
field u

equation laplacian(u) = 1
boundary u = 0 at x = 0 or x = 1
