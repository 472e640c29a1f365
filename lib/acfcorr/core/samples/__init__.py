"""Compare samples: ratios and growth exponents, from the quantities of their pooled results."""
