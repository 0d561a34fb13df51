domain x in [0, 1], y in [0, 1], z in [0, 1]
shape gap = mesh("open_wedge.stl")
shape void = mesh("empty.stl")
shape undefined = mesh("undefined_wedge.stl")
shape lost = mesh("no_such.stl")
geometry gap + void + undefined + lost
field u
equation laplacian(u) = 1
boundary u = 0
