"""Text and names in SQL, for the statements that take no parameters."""


def quote_text(text: object) -> str:
    return "'" + str(text).replace("'", "''") + "'"


def quote_name(name: str) -> str:
    return '"' + name.replace('"', '""') + '"'
