domain x in [0, 1], y in [0, 1]
field u

equation laplacian(u) = 1
boundary u = 0 at x = 0 or x = 1 or y = 0
boundary dn(u) = 1 at y = 1 where x < 0.5
