domain x in [0, 1]
time t in [0, 1]
field u

equation u_tt = u_xx
initial u = sin(pi*x)
initial u = sin(3*pi*x)
boundary u = 0
