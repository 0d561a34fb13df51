domain x in [0, 1], y in [0, 1]
field u, p
equation -laplacian(u) + grad(p) = 0
equation div(u) = 0
boundary u = (0, 0)
