"""The PDF: typeset chapters and exhibits in, one bound file out."""
