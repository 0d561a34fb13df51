domain x in [-1, 1]
field u

equation u'' = 1/x
boundary u = 0
