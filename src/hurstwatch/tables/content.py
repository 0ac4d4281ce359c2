"""What can be told of a file before it is parsed."""

import re

from hurstwatch.tables.errors import FormatError

MAX_FILE_BYTES = 100 * 2**20


def check_file_size(size: int) -> None:
    if size > MAX_FILE_BYTES:
        raise FormatError(
            f"The file holds {size / 2**20:,.0f} MiB, beyond the limit of {MAX_FILE_BYTES // 2**20} MiB. "
            "A FRED-MD vintage is about 1 MiB: check that this is the right file."
        )


def is_html(content: bytes) -> bool:
    return bool(
        re.match(rb"(?i)[\s\xef\xbb\xbf\xff\xfe]*<(!|\?xml|html|head|body)", content[:2000].replace(b"\0", b""))
    )
