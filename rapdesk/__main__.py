import sys

from rapdesk.cli import main

sys.exit(main())
