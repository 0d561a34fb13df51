# The Allen-Cahn equation: a mixture separates into the phases u = -1 and u = 1,
# with thin fronts between them.
# Bar: relative L2 error <= 1e-7
domain x in [-1, 1]
time t in [0, 1]
field u

equation u_t = 1e-4*u_xx - 5*u^3 + 5*u
initial u = x^2 * cos(pi*x)
periodic x

# Written by `cargo run --example allen_cahn_reference`.
reference "data/allen_cahn.npz"
