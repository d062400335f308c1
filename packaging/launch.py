"""The bundle's entry point."""

import sys

from rapdesk.cli import main

sys.exit(main())
