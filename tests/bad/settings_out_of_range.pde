domain x in [0, 1]
time t in [0, 1]
field u

equation u_t = u_xx
points { equation = 0 }
weights equation { fixed = 1; rate = 0.1 }
train { adam(rate = -1) }
