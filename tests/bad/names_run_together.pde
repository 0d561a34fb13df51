domain x in [0, 1]
time t in [0, 1]
field u

const k = 2
equation u_t = uxx
initial u = sin(kx)
boundary u = sin^2(t)
