"""The workbook: exhibits in, sheets of live formulas out."""
