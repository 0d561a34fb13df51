domain x in [0, 1]
time t in [0, 1]
field u

nu = 0.1
equaton u_t = nu*u_xx
