"""The ERP, both ways: orders from a file, a folder or a query, and dates and results back as CSV."""
