"""The report: what the shop did in a period, and the coming load against each furnace's capacity."""
