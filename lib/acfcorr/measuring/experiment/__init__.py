"""The steps of an experiment: find, assign, choose, measure and compare. `driver` runs them."""
