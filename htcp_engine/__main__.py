"""`python -m htcp_engine` is the command `htcp`."""

from htcp_engine.cli import main

main()
