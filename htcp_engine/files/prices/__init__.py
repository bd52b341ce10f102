"""Reads day-ahead prices: the exports of ENTSO-E and SMARD, and any table of times and prices."""
