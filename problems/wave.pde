# A string with fixed ends, released from rest in its first and fourth modes.
# Bar: relative L2 error <= 1e-6
domain x in [0, 1]
time t in [0, 1]
field u

equation u_tt = 4*u_xx
initial u = sin(pi*x) + sin(4*pi*x)/2
initial u_t = 0
boundary u = 0

exact u = sin(pi*x)*cos(2*pi*t) + sin(4*pi*x)*cos(8*pi*t)/2
