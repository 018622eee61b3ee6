"""Headers and labels, apart from how they happen to be spelt."""

from __future__ import annotations

import re
import unicodedata


def words(name: str) -> str:
    """A column's name without its case and punctuation."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z][a-z])", " ", unicodedata.normalize("NFKC", name))
    return " ".join(re.findall(r"[^\W_]+", spaced.casefold()))


def label_key(label: str) -> str:
    """Equal for two spellings of one label. Vowel signs and the signs of 70+ and <5 still count."""
    folded = unicodedata.normalize("NFKC", unicodedata.normalize("NFKC", label).casefold())
    kept = "".join(sign if unicodedata.category(sign)[0] in "LMNS" else " " for sign in folded)
    return re.sub(r"(?<!\d) | (?!\d)", "", " ".join(kept.split()))
