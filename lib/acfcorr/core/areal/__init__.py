"""The areal parameters of ISO 25178. In: an Analysis of one image. Out: an Areal."""
