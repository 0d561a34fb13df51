# One substance turns into another, which decays in its turn.
# `pdec check` finds mistakes in this file, and `pdec run` solves it.
problem "Two reactions in a row"

# Constants. `pdec run --set k2=0.1` gives one another value.
const k1 = 2
const k2 = 0.5

# An ordinary differential equation has no `domain`.
time t in [0, 5]
field a, b

# One equation for each field. With one variable, a prime is the derivative.
equation a' = -k1*a
equation b' = k1*a - k2*b

# At the first time. An equation of second order would need `initial a' = 0` too.
initial a = 1
initial b = 0

# Optional, and only for scoring the result. Remove them when you change the problem,
# or score against a table with `reference "measured.csv"`.
exact a = exp(-k1*t)
exact b = k1 / (k2 - k1) * (exp(-k1*t) - exp(-k2*t))
