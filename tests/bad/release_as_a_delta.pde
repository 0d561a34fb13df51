# All the heat is meant to start at one point.
domain x in [0, 1]
time t in [0, 1]
field u
equation u_t = u_xx
initial u = delta(x - 0.5)
boundary u = 0
