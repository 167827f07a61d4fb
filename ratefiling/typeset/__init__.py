"""What the outputs share: the plan of the book, and its prose, tables and charts as HTML."""
