domain x in [0, 1], y in [0, 1]
time t in [0, 1]
field u, v, p

let w = (u, v)
equation w_t + dot(w, grad(w)) + grad(p) = laplacian(w)/100
equation div(w) = 0
initial w = 0
boundary w = (t*x*(1 - x)*y, 0)
