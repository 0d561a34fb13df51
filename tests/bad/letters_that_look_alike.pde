domain x in [0, 1]
field u

const µ = 0.1
equation μ*u'' = 1
