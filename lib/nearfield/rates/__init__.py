"""Achievable rates: with uniform power, and water-filled."""
