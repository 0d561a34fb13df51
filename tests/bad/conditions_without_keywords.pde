domain x in [0, 1]
time t in [0, 1]
field u

equation u_t = u_xx
u(x, 0) = sin(pi*x)
dirichlet u = 0
