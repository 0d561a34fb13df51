# `complex` is forgotten.
domain x in [0, 1]
field u
equation u'' = 1i*u
boundary u = 1
