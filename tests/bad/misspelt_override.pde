# --set alpah=2
domain x in [0, 1]
time t in [0, 1]
field u

const alpha = 1
equation u_t = alpha*u_xx
