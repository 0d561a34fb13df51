domain x in [0, 1]
time t in [0, 1]
field u

const alpha = 0.1
equation u_t = alpah * u_xx
