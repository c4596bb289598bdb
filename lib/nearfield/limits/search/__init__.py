"""How `matched` looks for ladders.

`focus` finds where in the band a match pays. `drafts` gives a ladder coordinates in which a sharp
resonance is a broad hill. `terrain` estimates rates, and climbs with scipy. `stages` says where to
start the climbs, one more part at a time.
"""
