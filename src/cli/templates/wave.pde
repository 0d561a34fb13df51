# A string with fixed ends is released from rest.
# `pdec check` finds mistakes in this file, and `pdec run` solves it.
problem "A vibrating string"

# A constant. `pdec run --set speed=2` gives it another value.
const speed = 1

domain x in [0, 1]
time t in [0, 2]
field u

# A suffix is a derivative: u_tt is the second along t.
equation u_tt = speed^2 * u_xx

# `let` can name a function.
let form(s) = sin(pi*s) + sin(2*pi*s)/2

# An equation of second order in time needs the first velocity too.
initial u = form(x)
initial u_t = 0

# For a ring in place of a string, write `periodic x`.
boundary u = 0

# Optional, and only for scoring the result. Remove it when you change the problem,
# or score against a table with `reference "measured.csv"`.
exact u = (form(x - speed*t) + form(x + speed*t)) / 2
