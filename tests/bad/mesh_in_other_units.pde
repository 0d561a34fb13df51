domain x in [0, 0.5], y in [0, 0.5], z in [0, 0.5]
geometry mesh("wedge.stl")
field u
equation laplacian(u) = 1
boundary u = 0
