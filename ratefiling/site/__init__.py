"""The site: typeset chapters and exhibits in, a folder of pages out."""
