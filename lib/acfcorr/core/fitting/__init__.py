"""Fits of the models to a measured ACF, and the extra bias of rows with gaps."""
