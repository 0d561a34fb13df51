domain x in [0, 1]
field u

equation u'' + pi^2*u = 0
boundary u = 0
