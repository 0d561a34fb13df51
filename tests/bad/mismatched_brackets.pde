problem "Heat
domain x in [0, 1)
field u

equation u'' = sin(x))
