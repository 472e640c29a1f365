"""Tools that know nothing of roughness. In and out: plain arrays."""
