"""Generated tables in the docs. Each stands under a line `[//]: # (name)`."""

import re
from pathlib import Path

DOCS = Path(__file__).parents[2] / "docs"


def publish(name, rows, page=None):
    """Print the rows as Markdown as they come, and replace the page's table of that name."""
    lines = []
    print(f"\n{name}")
    for row in rows:
        fresh = ["| " + " | ".join(map(str, row)) + " |", *["|" + " --- |" * len(row)] * (not lines)]
        lines += fresh
        print("\n".join(fresh), flush=True)
    if page and len(lines) > 2:
        text = (DOCS / page).read_text("utf-8")
        text = re.sub(
            rf"(\[//\]: # \({name}\)\n\n)(\|.*\n)*\n?",
            lambda match: match[1] + "\n".join(lines) + "\n\n",
            text,
        )
        (DOCS / page).write_text(text, "utf-8")
