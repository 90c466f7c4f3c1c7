"""The live preview: a local page that edits a recipe and shows its sheet.

The page's only state is the recipe's text. A control sends an edit, and the server answers with the
new text and a draft of it, so undo is a list of texts. A draft is a quick picture with no route.

- `server` starts the preview, and `app` has its routes, which are private to the page.
- `requests` reads what the page sends, and `wire` packs and words the answers.
- `drafting` draws drafts and small pictures. `exporting` draws the real plot and makes its files.
- `sitters` finds who is in a new photo before it is drawn, and draws the matte for correcting them.
- `plotting` saves the user's machines, and holds the plot that is running.
- `workers` runs that drawing in other processes, which import `preloaded` to get ready.
- `editing/` changes a recipe's text and keeps the designs. It needs no server.
- `static/` is the page itself, in plain ES modules.
"""
