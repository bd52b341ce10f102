import sys

from htcp_gui.app import main

sys.exit(main())
