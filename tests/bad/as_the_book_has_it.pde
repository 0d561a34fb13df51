# Units, limits and an unknown as a textbook writes them.
const sigma = 5.67*e-8
const L = 2 m
unknown P
domain x in [0, 8]
field f
equation f'' = f + integral(f, x, 0, 8)
boundary f = 1 at x = 0
boundary f -> 0 as x -> inf
