domain x in [0, 1]
time t in [0, 1]
field u
equation u_t = if x < 0.5 then 1 else 0 + u_xx
initial u = 0
boundary u = 0
