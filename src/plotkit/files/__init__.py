"""Read the user's files, and write plotkit's own.

- `inputs` finds and reads the files that a recipe names, and turns bytes into text.
- `held` keeps the pictures that a program gives in place of files.
- `kinds` tells what a file is from its first bytes, and refuses one of the wrong kind.
- `lists` reads CSV files and workbooks.
- `names` handles file names as people type them, on any system.
- `writing` writes files so that none is ever left half written.
- `settings` finds the folder of the user's own settings.
- `cache` finds the cache folder, and notes there where input files lie.
"""
