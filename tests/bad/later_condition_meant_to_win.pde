domain x in [0, 1], y in [0, 1]
field u

equation laplacian(u) = 0
boundary u = 0
boundary lid: u = sin(pi*x) at y = 1
