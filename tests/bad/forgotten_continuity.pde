domain x in [0, 1], y in [0, 1]
field u, v, p

equation laplacian(u) = p_x
equation laplacian(v) = p_y
boundary (u, v) = (y, 0)
