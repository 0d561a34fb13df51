# The past before the first time is not given.
time t in [0, 1]
field y
equation y' = y(t - 0.5)
initial y = 1
