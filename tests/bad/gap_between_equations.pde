domain x in [0, 1], y in [0, 1]
field u

equation laplacian(u) = 1 where x < 0.4
equation laplacian(u) = 0 where x > 0.6
boundary u = 0
