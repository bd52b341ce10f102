"""What goes out to Excel and the ERP: the plan, the orders, and a blank order workbook."""

from htcp_engine.files.exports.flat import write_csv
from htcp_engine.files.exports.orders import write_blank_workbook, write_orders
from htcp_engine.files.exports.plan import write_workbook

__all__ = ["write_blank_workbook", "write_csv", "write_orders", "write_workbook"]
