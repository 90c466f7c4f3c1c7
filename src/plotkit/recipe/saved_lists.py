"""Decide which rows of a saved list get a sheet.

People's lists also hold titles, totals, repeated headings and a spreadsheet's errors. Each row that
gets no sheet is recorded with its cause, and a doubtful row stops the whole list.
"""

import re
from collections.abc import Collection, Iterator
from dataclasses import dataclass
from itertools import groupby
from statistics import median_low

from plotkit.errors import InputError, quote
from plotkit.files.lists.cells import MergedCell, Record, UnreadableCell, is_number
from plotkit.files.lists.tables import Reading, Table
from plotkit.recipe.fields import normalize_heading

#: The usual headings for a whole name, a first name and a last name.
NAME_HEADINGS = (
    re.compile(
        r"(?i)((full|guest|guest's)[ _-]?)?"
        r"(names?|guests?|attendees?|invitees?|recipients?|nom|nombre|nome|naam|namn|navn|gast)"
    ),
    re.compile(r"(?i)first([ _-]?name)?|given[ _-]?name|forename|vorname|prénom"),
    re.compile(r"(?i)last([ _-]?name)?|surname|family[ _-]?name|nachname|nom"),
)
# Spreadsheets write errors in their user's language. Whole names are listed, to spare hashtags.
_ERROR = re.compile(
    r"#(N/[ABDV]|NV|Н/Д|SAKNAS!|I/T|YOK|GETTING_DATA|(DIV|DEEL|DZIEL|ДЕЛ)/0!|##+)|Err:\d{3}"
    r"|#[¡¿]?(NAME|NOM|NOME|NOMBRE|NAAM|NAZWA|ИМЯ)\?"
    r"|#¡?(REF|VALUE|NUM|NULL|SPILL|CALC|ERROR|FIELD|BLOCKED|UNKNOWN|BEZUG|WERT|ZAHL|VALEUR|NOMBRE"
    r"|VALOR|VALORE|RIF|VERW|WAARDE|ADR|ARG|ССЫЛКА|ЗНАЧ|ЧИСЛО|DIV/0)!"
)
_TOTAL = re.compile(
    r"(?i)((grand |sub-? ?)?total(s|e|t)?|totaal|(gesamt|zwischen)?summe|gesamt|celkem|razem|итого"
    r"|всего|合計|合计|总计)( (guests|people|count))?[\s:=(]*([\d.,]+\)?)?"
)
# These words for a total are also people's names.
_MAYBE_TOTAL = re.compile(r"(?i)(sum|suma|summa|somme|somma|soma|count):?")
# A plain CSV file has ? for each letter that its code page lacks, as in Dvo?ák. A web address may
# have one too. The other patterns are left in text that was once opened in the wrong encoding.
_LOST_LETTER = re.compile(r"(?<!/)\?(?![\w-]{1,40}=)[^\W\d_]|(?<!\S)\?\?|\ufffd|[a-z]Ã[¡-¿]|â€")
_MOST_NAMED = 50
_LINES_OF_A_TITLE = 3


@dataclass(frozen=True)
class RowVerdicts:
    """What becomes of each row. The causes are listed by the row's line."""

    #: The rows that get a sheet, with only the cells that the recipe uses.
    rows: list[Record]
    #: The cause for each row that is left out.
    skipped: dict[int, str]
    #: The cause for each row that stops the whole list.
    faults: dict[int, str]
    warnings: tuple[str, ...]


class SavedList:
    """Judges a table's rows. `words` and `keys` are the places of the columns in use."""

    def __init__(
        self, table: Table, source: str, words: Collection[int], keys: Collection[int]
    ) -> None:
        self._table, self._source = table, source
        self._heading = table.heading.cells
        self._words, self._keys = set(words), set(keys)
        self._used = self._words | self._keys
        self._names = {k for k in words if is_name_heading(self._heading[k])}
        self._plain_heading = {k: normalize_heading(text) for k, text in self._heading.items()}
        self._heading_words = set(self._plain_heading.values())

    def judge_rows(self, needs_words: bool, reading: Reading) -> RowVerdicts:
        """Sort the rows. `needs_words` means that a sheet would be bare without its row's words."""
        table = self._table
        if reading.heading is None:
            check_title(table, self._source, self._heading[min(self._used)])
        rows, strays, repeats, faults = [], [], [], {}
        for before, row, after in zip(
            [table.heading, *table.rows], table.rows, [*table.rows[1:], None], strict=False
        ):
            if max(row.cells) >= table.heading.width > 0:
                faults[row.line] = (
                    "this row has more cells than there are columns. "
                    f"Put quotes round any cell that holds {table.delimiter!r}."
                )
            elif not any(column in self._heading for column in row.cells):
                strays.append(row)
            elif self._is_repeat(before, row):
                repeats.append(row)
            elif reading.heading and self._is_unnamed_guest(row):
                rows.append(row)  # The recipe says where the headings are, so this is a guest.
            elif fault := self._find_fault(before, row, after, needs_words):
                faults[row.line] = fault
            else:
                rows.append(row)
        above = _give_causes(table.title, "{} stands above the headings, so it gets no sheet.")
        astray = _give_causes(strays, "{} stands under no heading, so its row gets no sheet.")
        again = _give_causes(repeats, "{} repeats the heading, so it gets no sheet.")
        to_skip = sorted(reading.skip.intersection(faults))
        left_out = {line: f"{faults.pop(line)} It is left out." for line in to_skip}
        hidden = [row for row in rows if row.is_hidden]
        is_wide = len(self._heading) > 1
        is_plain_title = len(above) <= _LINES_OF_A_TITLE and all(
            is_wide and len(record.cells) == 1 for record in table.title
        )
        remarks = (
            {} if is_plain_title else above,
            astray,
            {} if is_wide else again,  # Only with one column could such a row be a guest.
            left_out,
            _give_causes(hidden, "a hidden row gets a sheet too. Delete it if it should not."),
        )
        warnings = tuple(describe_rows(self._source, causes) for causes in remarks if causes)
        skipped = above | astray | again | left_out
        return RowVerdicts(list(self._fill_merged(rows)), skipped, faults, warnings)

    def _is_repeat(self, before: Record, row: Record) -> bool:
        """Say whether a row is the headings, typed again further down."""
        if len(row.cells) != len(self._heading) or not all(
            normalize_heading(text) == self._plain_heading.get(column)
            for column, text in row.cells.items()
        ):
            return False
        return len(row.cells) > 1 or before is self._table.heading or not _is_next(before, row)

    def _is_unnamed_guest(self, row: Record) -> bool:
        return len(self._heading) == 1 and list(map(normalize_heading, row.cells.values())) == [
            "guest"
        ]

    def _find_fault(
        self, before: Record, row: Record, after: Record | None, needs_words: bool
    ) -> str | None:
        """Say why a row cannot get a sheet. `before` and `after` are its neighbours."""
        used = {column: text for column, text in row.cells.items() if column in self._used}
        for column, text in used.items():
            if isinstance(text, UnreadableCell):
                return f"the cell under {quote(self._heading[column])} {text}."
            if _ERROR.fullmatch(text):
                return f"{quote(text)} is a spreadsheet's error."
            if _LOST_LETTER.search(text) or (column in self._names and "?" in text):
                return (
                    f"{quote(text)} seems to have lost letters (type them again, and save the "
                    "list as .xlsx or CSV UTF-8)."
                )
        first, *others = [x for x in row.cells.values() if not is_number(x)] or [""]
        if self._is_total(row, first, others, is_last=after is None):
            return f"{quote(first)} is a row of totals."
        if self._is_like_heading(before, row):
            return f"{quote(first)} looks like a row of headings."
        if len(row.cells) == 1 < len(self._heading):
            is_wide = isinstance(first, MergedCell) and first.columns > 1
            is_apart = first and not _is_next(before, row)
            if is_wide or (is_apart and after and self._is_repeat(row, after)):
                return f"{quote(first)} looks like a title."
        # A formula that points at an empty cell gives 0.
        has_name = any(used.get(column, "0") != "0" for column in self._names)
        has_words, has_key = (not x.isdisjoint(used) for x in (self._words, self._keys))
        if (needs_words and not has_words) or not (
            has_key or (has_name if self._names else has_words)
        ):
            column = min(self._names or self._words or self._keys)
            return f"there is nothing under {quote(self._heading[column])}."
        return None

    def _is_total(self, row: Record, first: str, others: list[str], is_last: bool) -> bool:
        """Say whether a row holds totals. `first` and `others` are its cells with words."""
        if _TOTAL.fullmatch(first):
            return is_last or not others
        if not (is_last and _MAYBE_TOTAL.fullmatch(first)):
            return False
        above = self._table.rows[:-1]
        sums: dict[int, int] = {}
        for column, text in (cell for other in above for cell in other.cells.items()):
            sums[column] = sums.get(column, 0) + (int(text) if _is_count(text) else 0)
        counts = [(k, int(text)) for k, text in row.cells.items() if _is_count(text)]
        return first.endswith(":") or any(count == sums.get(k) for k, count in counts)

    def _is_like_heading(self, before: Record, row: Record) -> bool:
        """Tell the headings of a second table from a guest who is only known as "Guest"."""
        words = {column: normalize_heading(text) for column, text in row.cells.items()}
        known = self._heading_words.intersection(words.values())
        if len(known) >= min(2, len(self._heading)):
            return True
        is_in_place = any(self._plain_heading.get(k) == x for k, x in words.items())
        is_apart = not _is_next(before, row) and len(words) > 1
        return is_in_place and is_apart and not any(map(is_number, words.values()))

    def _fill_merged(self, rows: list[Record]) -> Iterator[Record]:
        """Give a cell that is merged down several rows, such as a table's number, to them all."""
        merged: dict[int, tuple[int, str]] = {}
        for row in rows:
            cells = {column: text for column, text in row.cells.items() if column in self._used}
            merged = {k: (end, text) for k, (end, text) in merged.items() if row.line < end} | {
                k: (row.line + x.rows, x) for k, x in cells.items() if isinstance(x, MergedCell)
            }
            yield Record(row.line, {column: text for column, (_, text) in merged.items()} | cells)


def check_title(table: Table, source: str, wanted: str) -> None:
    """Refuse a table whose title looks like rows of the list.

    A guest who is called "Guest" can be taken for the heading, and the guests above for a title.
    """
    title, heading, rows = table.title, table.heading, table.rows
    if not title or not rows:
        return
    usual = max(median_low(len(row.cells) for row in rows), min(2, len(heading.cells)))
    like_rows = [
        record
        for record in title
        if len(record.cells) >= usual and not next(iter(record.cells.values())).endswith(":")
    ]
    touches = like_rows and _is_next(like_rows[-1], heading)
    # In a list of one column, a title of one line looks just like a row, so it is let through.
    is_one_line = len(heading.cells) == len(title) == 1
    has_number = any(map(is_number, heading.cells.values()))
    if (touches and not is_one_line) or (like_rows and has_number):
        raise InputError(
            f"{source}:{heading.line}: this is the first row that has the heading "
            f"{quote(wanted)}, but what stands above it looks like rows of the list. Put the "
            "headings that the recipe uses first. If that is a title, delete it or leave an "
            "empty row under it."
        )


def _give_causes(rows: list[Record], message: str) -> dict[int, str]:
    return {row.line: message.format(quote(next(iter(row.cells.values())))) for row in rows}


def describe_rows(source: str, causes: dict[int, str]) -> str:
    """Give each row's line and cause. Neighbours that share a cause get one range of lines."""
    runs = groupby(enumerate(causes.items()), lambda x: (x[1][0] - x[0], x[1][1]))
    said = []
    for (_, cause), run in runs:
        first, *rest = (line for _, (line, _) in run)
        said.append(f"{source}:{first}{f'-{rest[-1]}' if rest else ''}: {cause}")
    more = [f"There are {len(said) - _MOST_NAMED:,} more."] if len(said) > _MOST_NAMED else []
    return " ".join(said[:_MOST_NAMED] + more)


def is_name_heading(text: str) -> bool:
    return any(heading.fullmatch(text) for heading in NAME_HEADINGS)


def _is_next(upper: Record, lower: Record) -> bool:
    """Say whether no empty row parts the two."""
    return lower.line == upper.line + 1


def _is_count(text: str) -> bool:
    return text.isdecimal() and len(text) < 10
