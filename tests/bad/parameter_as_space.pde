domain x in [-1, 1], y in [-1, 1], k in [0.5, 5]
shape plate = disk(center = (0, 0), radius = 1)
geometry plate
field T
equation -k*laplacian(T) = 10*(1 + x)
boundary -k*dn(T) = 2*T on plate
