domain x in [0, 1], t in [0, 1]
field u
equation u_t = laplacian(u)
boundary u = sin(pi*x) at t = 0
boundary u = 0 at x = 0 or x = 1
