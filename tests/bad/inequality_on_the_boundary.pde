# A one-sided contact.
domain x in [0, 1]
field u
equation u'' = 1
boundary u >= 0 at x = 0
boundary u = 0 at x = 1
