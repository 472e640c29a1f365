"""What the readers need as well as the reports: text on both Pythons, units and cells."""
