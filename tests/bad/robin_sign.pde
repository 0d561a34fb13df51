domain x in [0, 1]
time t in [0, 1]
field u
equation u_t = u_xx
initial u = 400
boundary u_x = 0 at x = 1
boundary -u_x = 10*(u - 300) at x = 0
