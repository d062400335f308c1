"""Component tables, read and written.

Reading is a pipeline. `sheet` finds the table in a file, `guessing` gives each column a role, `entries` reads
the rows, `clock` settles their units of time, `lives` and `layout` make parts and subsystems of them, and
`importing` or `merging` makes the problem. Every stage tells the `account` what it assumed.
"""
