domain x in [0, 1], y in [0, 1]
time t in [0, 1]
field u, v, p

let w = (u, v)
equation w_t + dot(w, grad(w)) + grad(p) = laplacian(w)/100
equation div(w) = 0
initial w = (sin(2*pi*x), 0)
periodic x, y
constraint p = 0 at x = 0 and y = 0
