time t in [0, 1]
field y
unknown a = 1, b = 1, c = 1
equation y' = a + b*y + c*y^2
initial y = 1
data y from "two_values.csv"
