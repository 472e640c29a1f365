"""The two-dimensional ACF of an image, and what line levelling takes from it."""
