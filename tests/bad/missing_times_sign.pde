domain x in [0, 1]
time t in [0, 1]
field u

equation u_t = u_xx
initial u = sin(2pi*x)
boundary u = 2(1 - t)
train { adam(steps = 10 000) }
