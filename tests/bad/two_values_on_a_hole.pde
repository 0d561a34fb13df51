domain x in [0, 1], y in [0, 1]
field u
shape hole = disk(center = (0.5, 0.5), radius = 0.2)
geometry domain - hole
equation laplacian(u) = 0
boundary u = 0
boundary u = 1 on hole
