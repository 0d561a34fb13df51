domain x in [0, 1]
time t in [0, 1]
field u

let f = 1/x
equation u_t = u_xx + f
boundary u = f
