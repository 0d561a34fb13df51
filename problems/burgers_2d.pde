# The 2D viscous Burgers system, with a thin front that crosses the square diagonally.
# Bar: relative L2 error <= 3e-2
const nu = 0.002

domain x in [0, 1], y in [0, 1]
time t in [0, 1]
field u, v

let front = 1 / (4*(1 + exp((4*y - 4*x - t) / (32*nu))))

equation u_t + u*u_x + v*u_y = nu*laplacian(u)
equation v_t + u*v_x + v*v_y = nu*laplacian(v)
initial (u, v) = (3/4 - front, 3/4 + front)
boundary (u, v) = (3/4 - front, 3/4 + front)

exact u = 3/4 - front
exact v = 3/4 + front
