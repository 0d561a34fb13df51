# The viscous Burgers equation: a sine wave steepens into a thin shock at x = 0.
# Bar: relative L2 error <= 1e-9
const nu = 0.01 / pi

domain x in [-1, 1]
time t in [0, 1]
field u

equation u_t + u*u_x = nu*u_xx
initial u = -sin(pi*x)
boundary u = 0

# Written by `cargo run --example burgers_reference`.
reference "data/burgers.npz"
