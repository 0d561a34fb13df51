domain x in [0, 1], y in [0, 1]
field u

equation laplacian(u) = cos(pi*x)
boundary dn(u) = 0
