# The kernel has a dozen kinks.
time t in [0, 1]
field y
equation y' = integral(abs(sin(40*s))*y(s), s = 0..t)
initial y = 1
