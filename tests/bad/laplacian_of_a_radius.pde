# Without `coordinates`, `laplacian` is Cartesian, so this is a slab and not a pipe.
domain r in [1, 2]
field T
equation laplacian(T) = 0
boundary T = 400 at r = 1
boundary T = 300 at r = 2
