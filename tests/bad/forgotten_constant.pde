const alpha = 1e-4
domain x in [0, 1]
time t in [0, 1]
field u
equation u_t = u_xx
initial u = sin(pi*x)
boundary u = 0
