domain x in [0, 1]
field u

equation u'' = 1
boundary u = 0
weights initial { fixed = 100 }
