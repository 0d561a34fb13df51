domain x in [0, 1]
time t in [0, 1]
field u

const k = 1 + x
equation u_t = k*u_xx
