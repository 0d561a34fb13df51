domain x in [0, 1]
time t in [0, 1]
field u

equation u_t = u_xx
boundary u = 0 on x = 0
boundary u = 0 at x = 0, 1
boundary u = 0 at x = 0 and x = 1
