"""Charges on the shop floor: release, delays, breakdowns and results."""
