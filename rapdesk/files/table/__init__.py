"""Component tables, read and written.

Reading is a pipeline. `source` finds the table in a file and gives a `sheet`; `guessing` gives each column a role,
from the `words` of its header; `reading` takes the `rows` as parts; `layout` groups them into `subsystems`; and
`importing` or `merging` makes the problem. Every stage tells the `account` what it assumed.
"""

TABLE_SUFFIXES = (".csv", ".tsv", ".txt", ".xlsx", ".xlsm", ".xls", ".ods")
