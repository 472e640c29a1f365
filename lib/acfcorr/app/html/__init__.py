"""Write a batch that has run as one HTML page, which holds all its pictures and opens offline."""
