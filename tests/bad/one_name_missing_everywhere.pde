domain x in [0, 1]
time t in [0, 1]
field u

equation u_t = k*u_xx
initial u = sin(k*x)
boundary k*dn(u) = 0
