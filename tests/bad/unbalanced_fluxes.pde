domain x in [0, 1], y in [0, 1]
field u
equation -laplacian(u) = 1
boundary dn(u) = 0
constraint u = 0 at x = 0 and y = 0
