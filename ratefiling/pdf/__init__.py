"""Make the filing's PDF from the HTML of its chapters and exhibits.

Start with `parts`, which directs the other modules:

- `flow` groups the HTML into parts, each of which starts on a new page.
- `variable` takes the figures out of a part, so that parts which look alike share one layout.
- `printer` lays out a part with WeasyPrint, and `attached` fits an attached PDF to the page.
- `front` and `running_heads` write the cover, the index, and each page's header and footer.
- `gathering` collects all the pages in one document, and `embedding` stores each font once.
- `binding` adds the bookmarks and links, and saves the file.
- `documents` divides a filing among its PDFs: the filing, the workpapers and the manual pages.
- `letter` sets a response to an objection, which has no cover, from the same parts.
- `characters`, `book_characters` and `unprintable` report text that no font can print.
"""
