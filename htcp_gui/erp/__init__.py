"""The link to the ERP: refreshing the orders, noticing a new file, and writing dates and results back."""
