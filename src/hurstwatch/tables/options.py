"""What a caller can tell the reader."""

from dataclasses import dataclass
from typing import Literal


@dataclass(frozen=True)
class Options:
    """Each field is worked out from the file unless it is given.

    Attributes:
        date_format: `dmy`, `mdy`, `ymd`, a `strptime` format, or `none` to take the rows in the file's order.
        header_row: the line that holds the names, from 1; 0 if there is none.
        sheet: the name of a workbook's sheet, or its number from 1.
        decimal: the decimal mark.
        missing: more marks for a missing value. `none` among them ends the search for codes such as −999.
        verbatim: for a file that is to be archived. Every row and number is kept as it stands, and a cell
            must be a plain number or a plain mark for a missing one.
        encoding: of a text file, by any name that Python knows.
    """

    date_format: str | None = None
    header_row: int | None = None
    sheet: str | None = None
    decimal: Literal["point", "comma"] | None = None
    missing: tuple[str, ...] = ()
    verbatim: bool = False
    encoding: str | None = None
