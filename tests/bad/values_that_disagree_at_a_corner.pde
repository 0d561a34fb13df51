domain x in [0, 1]
time t in [0, 1]
field u

equation u_t = u_xx
initial u = cos(pi*x/2)
boundary u = 0
