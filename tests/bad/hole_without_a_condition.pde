# Nothing is said about the edge of the hole.
domain x in [0, 1], y in [0, 1]
shape hole = disk(center = (0.5, 0.5), radius = 0.2)
geometry domain - hole
field T
equation laplacian(T) = 1
boundary T = 0 on domain
