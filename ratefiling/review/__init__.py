"""What a reviewer works with: reconciliation, traces, the workbook, comparisons."""
