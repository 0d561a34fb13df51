# The equation still has the number that the unknown was meant to replace.
time t in [0, 1]
field y
unknown rate = 1
equation y' = -2*y
initial y = 1
