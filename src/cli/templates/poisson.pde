# The steady temperature of a heated plate: cold on three sides, insulated on the fourth.
# `pdec check` finds mistakes in this file, and `pdec run` solves it.
problem "A heated plate"

# A constant. `pdec run --set conductivity=3` gives it another value.
const conductivity = 2

# A steady problem has no `time`.
domain x in [0, 2], y in [0, 1]
field u

# `let` names an expression.
let heating = 10 * sin(pi*x/2) * sin(pi*y/2)

equation -conductivity * laplacian(u) = heating

# A label, such as `cold`, names a condition in the report. dn(u) is the outward slope.
boundary cold: u = 0 at x = 0 or x = 2 or y = 0
boundary insulated: dn(u) = 0 at y = 1

# Optional, and only for scoring the result. Remove it when you change the problem,
# or score against a table with `reference "measured.csv"`.
exact u = 2 * heating / (conductivity * pi^2)
