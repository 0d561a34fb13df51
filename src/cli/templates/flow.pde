# A lid slides over a square cavity and stirs the fluid in it: the steady Navier-Stokes equations.
# `pdec check` finds mistakes in this file, and `pdec run` solves it.
problem "A lid-driven cavity"

# The Reynolds number. `pdec run --set Re=50` gives it another value.
const Re = 10

domain x in [0, 1], y in [0, 1]
field u, v, p

# Round brackets make a vector, and `let` can name a function.
let velocity = (u, v)
let carried(w) = dot(velocity, grad(w))

# An equation of vectors holds for each component. A label names it in the report.
equation momentum: (carried(u), carried(v)) + grad(p) = laplacian(velocity) / Re
equation mass: div(velocity) = 0

# The lid's speed falls to zero at the corners, so that it agrees with the walls.
boundary lid: velocity = (16 * x^2 * (1 - x)^2, 0) at y = 1
boundary walls: velocity = 0 at x = 0 or x = 1 or y = 0

# The equations fix the pressure only up to a constant.
constraint p = 0 at x = 0.5 and y = 0.5

# Afterwards, this writes the flow for ParaView:
#   pdec eval runs/NAME --grid 101 --expr velocity --expr "vorticity = v_x - u_y" --output flow.vtk
