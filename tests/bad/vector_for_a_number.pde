domain x in [0, 1], y in [0, 1]
field u

equation laplacian(u) + grad(u) = 0
boundary u = (x < 0.5)
