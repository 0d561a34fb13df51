domain x in [0, 1], y in [0, 1]
field u

shape hole = disk(center = (0.5, 0.5), radius = 0.1)
unknown D = 1
equation D*laplacian(u) = 1
boundary u = 0 on rim
constraint integral(u^2) = 1
