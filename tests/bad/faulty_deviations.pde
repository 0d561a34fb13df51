time t in [0, 1]
field y
unknown a = 1
equation y' = a*y
initial y = 1
data y +- dy from "two_values.csv"
data y +- sigma from "two_values.csv"
data y +- 0.1*y from "two_values.csv"
