domain x in [0, 1]
time t in [0, 1]
field u

equation u_t = u_xx
boundary u_x = 0 where u > 0
