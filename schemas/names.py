"""When two spellings are one name."""

import unicodedata


def name_key(name: str) -> str:
    """A name's letters and digits, without case or accents. Splitting one counterparty in two would cut its charge."""
    return "".join(letter for letter in unicodedata.normalize("NFKD", name).casefold() if letter.isalnum()) or name


def plain_letters(text: str) -> str:
    """Without case or accents, and with ordinary spaces."""
    return "".join(
        letter for letter in unicodedata.normalize("NFKD", text).casefold() if not unicodedata.combining(letter)
    )
