domain x in [-1, 1], y in [-1, 1]
parameter a in [0.1, 0.6]
shape pin = disk(center = (0, 0), radius = 0.4 - a)
shape slot = box(x in [a, 0.5])
shape wave = disk(center = (0, 0), radius = a*x)
geometry disk(center = (0, 0), radius = 0.5) - disk(center = (0, 0), radius = a)
field u
equation laplacian(u) = 1
boundary u = 0
