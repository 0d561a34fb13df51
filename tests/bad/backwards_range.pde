domain x in [1, -1]
field u

equation u'' = 1
boundary u = 0 at x = 1
