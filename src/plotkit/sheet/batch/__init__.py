"""Many sheets in one run, which can be stopped and resumed.

- `photos` checks each of several photos, and finds it a name of its own.
- `plan` checks, names and gangs every sheet before any is drawn.
- `run` has workers draw the sheets, and writes their files.
- `records` keeps the receipts by which a run resumes, and writes the manifest and contact sheet.

Fields that only a batch knows, such as `{index}`, are written out in each sheet's recipe, so that
its SVG can be drawn again alone.
"""
