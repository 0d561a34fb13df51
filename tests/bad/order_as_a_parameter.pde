# A family over the order of a fractional derivative.
time t in [0, 1]
parameter a in [0.3, 0.9]
field y
equation diff(y, t, a) = -y
initial y = 1
