# PINNacle's Poisson2d-C. The best error in its table is about 1.2e-2.
# Bar: relative L2 error <= 3e-3, or the reference mesh shown to be the limit.
domain x in [-0.5, 0.5], y in [-0.5, 0.5]
shape a = disk(center = (0.3, 0.3), radius = 0.1)
shape b = disk(center = (-0.3, 0.3), radius = 0.1)
shape c = disk(center = (0.3, -0.3), radius = 0.1)
shape d = disk(center = (-0.3, -0.3), radius = 0.1)
geometry domain - a - b - c - d
field u

equation laplacian(u) = 0
boundary u = 1 on domain
boundary u = 0 on a, b, c, d

# To score it, add `reference "poisson1_cg_data.dat"` with that file from PINNacle (MIT licence).
