"""Turn exhibits and chapters into a site and a PDF."""
