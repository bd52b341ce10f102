from tests.databases import OPEN_ORDERS, ORDERS, PASSWORD, in_sqlite, needs_drivers

pytestmark = needs_drivers
AS_A_FILE = """id,quantity,weight_kg,temperature_c,cooling,due,customer
00417,4,1.1250,900,air,2027-01-06,铸造厂 Müller
B,1,900,910,air,,
"""


def test_a_query_gives_the_lines_that_a_file_would(htcp, folder, postgres, monkeypatch):
    (folder / "open.sql").write_text(f"-- open orders\n{OPEN_ORDERS};\n", encoding="utf-16")
    (folder / "same.csv").write_text(AS_A_FILE, encoding="utf-8")
    (folder / "odbc.ini").write_text("[Works]\nDriver=PostgreSQL Unicode\n")
    lines = htcp("orders same.csv --settings shop.toml --json").json
    assert htcp(f"orders open.sql --settings shop.toml --json --odbc {in_sqlite('erp.db', ORDERS)}").json == lines
    monkeypatch.setenv("HTCP_ODBC_PASSWORD", PASSWORD)
    monkeypatch.setenv("ODBCINI", str(folder / "odbc.ini"))
    connection = f"DSN=Works;{postgres.connection.partition(';')[2]}"
    assert htcp(f"orders open.sql --settings shop.toml --json --odbc {connection}").json == lines


def test_it_plans_from_a_query_and_names_the_file_and_row_of_a_fault(htcp, folder):
    (folder / "open.sql").write_text(OPEN_ORDERS)
    connection = in_sqlite("erp.db", ORDERS)
    in_sqlite("erp.db", "UPDATE orders SET weight_kg = 1000 WHERE id = '00417'")
    command = f"plan open.sql --settings shop.toml --method iga --iterations 5 --threads 1 --json --odbc {connection}"
    assert {part["id"] for charge in htcp(command).json["charges"] for part in charge["pieces"]} == {"00417", "B"}
    in_sqlite("erp.db", "UPDATE orders SET weight_kg = 'heavy' WHERE id = 'B'")
    refused = htcp(command)
    assert refused.status == 2
    assert all(word in refused.err for word in ("open.sql", "Row 3", "heavy"))
    (folder / "open.sql").write_text("DELETE FROM orders")
    assert htcp(command).err.startswith("open.sql: Line 1 of the query: HTCP only reads")
