const nu = 0.01
domain x in [0, 4], y in [0, 2]
field u, v, p
shape step = box(x in [0, 2], y in [1, 2])
geometry domain - step
let w = (u, v)
equation momentum: dot(w, grad(w)) + grad(p) = nu*laplacian(w)
equation mass: div(w) = 0
boundary inlet: w = (4*y*(1 - y), 0) at x = 0
boundary outlet: p = 0 at x = 4
boundary walls: w = 0 at y = 0 or y = 2
boundary ledge: w = 0 on step
