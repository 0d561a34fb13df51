domain x in [0, 1]
time t in [0, 1]
field u

equation u_tt + u_xx = 0
initial u = sin(pi*x)
initial u_t = 0
boundary u = 0
