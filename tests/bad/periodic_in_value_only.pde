domain x in [0, 1]
time t in [0, 1]
field u

equation u_t = u_xx
initial u = sin(2*pi*x)
boundary u(x = 0) = u(x = 1)
