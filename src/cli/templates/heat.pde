# Heat spreads along a rod whose ends are kept cold.
# `pdec check` finds mistakes in this file, and `pdec run` solves it.
problem "Heat in a rod"

# A constant. `pdec run --set diffusivity=0.2` gives it another value.
const diffusivity = 0.1

# The variables, and the function of them to solve for.
domain x in [0, 1]
time t in [0, 1]
field u

# A suffix is a derivative: u_xx is the second along x.
equation u_t = diffusivity * u_xx

# At the first time.
initial u = sin(pi*x)

# With no place, this holds at both ends. To insulate one of them, write instead:
#   boundary u = 0 at x = 0
#   boundary u_x = 0 at x = 1
boundary u = 0

# Optional, and only for scoring the result. Remove it when you change the problem,
# or score against a table with `reference "measured.csv"`.
exact u = sin(pi*x) * exp(-diffusivity * pi^2 * t)
