"""Compare samples: ratios, findings and growth exponents, from the values of their scans."""
