"""Links: everything that gives an impedance matrix at given frequencies."""
