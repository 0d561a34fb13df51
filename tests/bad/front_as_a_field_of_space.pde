# The front is declared as a function of every variable.
domain x in [0, s]
time t in [0, 1]
field u, s
equation u_t = u_xx
boundary u = 1 at x = 0
boundary u = 0 at x = s
boundary s_t = -u_x at x = s
initial u = 1-x
initial s = 1
