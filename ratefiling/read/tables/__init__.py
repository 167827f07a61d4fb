"""Turn the cells of a table into typed values, each with the place that it came from.

`folder` finds each table's file and collects the faults. `input_table` reads an ordinary table row
by row, and `triangles` builds on it. `bulk` and `record_columns` read unit records, which
may run to millions of rows, a column at a time.
"""
