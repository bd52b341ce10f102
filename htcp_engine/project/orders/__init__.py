"""Changes to the orders and the recipes, and the mending of the plan that they call for."""
