domain x in [0, 1], y in [0, 1], z in [0, 1]
shape wedge = mesh("wedge.stl")
shape hole = ball(center = (0, 0, 0), radius = 0.2)
shape bottom = wedge.base
geometry wedge - hole
field u
equation laplacian(u) = 1
boundary u = 0 on wedge.inlet
boundary u = 1 on wedge.wall
boundary u = 2 on hole.top
