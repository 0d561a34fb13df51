# The ends are held below the obstacle.
domain x in [0, 1]
field u
equation u'' = 1
constraint u >= 1
boundary u = 0
