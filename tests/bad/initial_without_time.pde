domain x in [0, 1], y in [0, 1]
field u

equation laplacian(u) = 1
initial u = 0
