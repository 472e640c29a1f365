"""What the instrument adds to the surface. Nothing here runs unless the options ask for it.

peaks, tip                       Which wavelengths the tip spoils, and whether it changes sigma
alignment, pair, hum, repeating  The part that trace and retrace share
"""
