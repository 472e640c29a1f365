"""The first stage. In: scans. Out: what to leave out, the ripple and the degree."""
