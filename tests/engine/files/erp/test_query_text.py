import pytest

from htcp_engine.errors import InputError
from htcp_engine.files.erp.connection import split_secrets, with_secrets, without_secrets
from htcp_engine.files.erp.query_text import checked_query


@pytest.mark.parametrize(
    "query",
    [
        "DELETE FROM orders",
        "SELECT 1; DELETE FROM orders",
        "SELECT 1; SELECT 2",
        "SELECT 1 DELETE FROM orders COMMIT",
        "SELECT 1.delete FROM orders",
        "SELECT 1edelete FROM orders",
        "WITH gone AS (DELETE FROM orders RETURNING *) SELECT * FROM gone",
        "SELECT * INTO copied FROM orders",
        "SELECT * FROM orders FOR UPDATE",
        "SET TRANSACTION READ WRITE",
        "PRAGMA query_only = 0",
        "ATTACH 'other.db' AS other",
        "{call tidy_up}",
        "tidy_up",
        "SELECT \"set_config\" /**/ ('transaction_read_only', NULL, true)",
        "SELECT NEXT VALUE FOR numbers",
        "SELECT E'\\''; DELETE FROM orders; --'",
        "SELECT $$'$$; DELETE FROM orders; --'",
        "SELECT a['] '] ; DELETE FROM orders; --']",
        "SELECT [a]]'] DELETE FROM orders --'",
        "SELECT q'[']' ; DELETE FROM orders --'",
        "SELECT 1 # '\n; DELETE FROM orders -- '",
        "SELECT 1 --\r; DELETE FROM orders",
        "SELECT 1 /* never closed",
        " -- nothing\n;",
    ],
)
def test_all_but_one_plain_select_is_refused(query):
    with pytest.raises(InputError):
        checked_query(query)


@pytest.mark.parametrize(
    "query",
    [
        "SELECT last_update, replace(note, ';', 'it''s -- a delete') AS \"Update\" FROM orders",
        "SELECT [No_], [Weight (kg)] FROM [Foundry$Prod_ Order$437dbf0e] WHERE [Set] = N'铸件'",
        "WITH open AS (SELECT `id`, ORDER# FROM v$orders) SELECT * FROM open WHERE due > {d '2027-01-04'}",
        "(SELECT 1.5e3) UNION ALL (SELECT CASE WHEN a THEN b::numeric END FROM c)",
    ],
)
def test_ordinary_queries_of_several_dialects_pass_as_they_are(query):
    assert checked_query(f"-- don't delete\n{query}; /* done; */\n") == query


def test_a_comment_never_reaches_the_database_and_a_refusal_names_the_line():
    assert checked_query("SELECT 1 /*! INTO OUTFILE 'x' */").split() == ["SELECT", "1"]
    with pytest.raises(InputError, match=r"Line 3 .*INTO"):
        checked_query("SELECT *\n/* all\n*/ into copied")


@pytest.mark.parametrize(
    ("connection", "plain", "secrets"),
    [
        ("ERP", "DSN=ERP", {}),
        ("DSN=ERP; UID=me; pwd = {a;b}}c} ;", "DSN=ERP;UID=me", {"PWD": "a;b}c"}),
        ("Driver={A; B};Password=abc;AccessToken=t", "Driver={A; B}", {"Password": "abc", "AccessToken": "t"}),
        ("DSN=ERP;pqopt={password=abc}", "DSN=ERP", {"pqopt": "password=abc"}),
        ("DSN=ERP;UID=scott/tiger", "DSN=ERP", {"UID": "scott/tiger"}),
    ],
)
def test_secrets_are_taken_out_of_a_connection_and_go_back_in(connection, plain, secrets):
    assert split_secrets(connection) == (plain, secrets) == split_secrets(with_secrets(plain, secrets))


@pytest.mark.parametrize(
    "connection", ["", "DSN=ERP;PWD=hunter;two", "DSN=ERP;PWD={hunter", "me/hunter@erp", "PWD=hunter;ConnSettings=x"]
)
def test_a_connection_that_is_refused_is_not_repeated(connection):
    with pytest.raises(InputError) as refusal:
        split_secrets(connection)
    assert "hunter" not in str(refusal.value)


def test_a_message_that_repeats_a_secret_loses_it():
    secrets = {"PWD": "a}b", "pqopt": "password=hunter"}
    assert without_secrets("bad PWD={a}}b} or hunter", secrets) == "bad PWD={***} or ***"
