# The values meet, but nothing is said of the fluxes.
domain x in [0, 1]
shape a = box(x in [0, 0.5])
shape b = domain - a
field A on a
field B on b
equation A'' = 1
equation B'' = 1
boundary A = 0
boundary B = 0
interface A = B between a, b
