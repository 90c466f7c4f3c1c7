"""Read lists of names and values, as spreadsheets save them.

- `tables` is the way in: it finds the headings and the rows under them, in any kind of list.
- `cells` has the types for rows and cells, and reads them from a CSV file.
- `workbooks` opens a workbook, and reads an .ods file. `xlsx` reads an .xlsx file.

A workbook's cell is its text as the spreadsheet shows it. For .xlsx, openpyxl reads the value and
xlfmt applies its format. An .ods file holds the shown text, so a short reader takes that.
python-calamine is not used, since it drops formats and errors: leading zeros are lost, and #N/A
becomes an empty cell.

`recipe.saved_lists` decides which of the rows get a sheet.
"""
