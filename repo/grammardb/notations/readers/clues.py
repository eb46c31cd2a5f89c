"""What a text must hold for a reader to be worth loading during detection.

Loading a reader takes longer than reading a small grammar. Every text that a reader's
`detection_score` matches has its clue; a notation without one is always asked.
"""

import re

_COLON = r"[\w\]})][ \t]*+:(?!:=)"
_CLUES = {
    "abnf": r"[\w-][ \t]*+=",
    "antlr": r"grammar\s++\w++\s*+;",
    "antlr3": r"grammar\s++\w++\s*+;|extends\s",
    "bison": r"%[%a-z]",
    "bnf": r">\s*+[-:=→]",
    "cfg": r"->|→|⟶",
    "dmg-json": r'nodes["“”]',
    "gbnf": r"root\s*+::=",
    "iso-ebnf": "=",
    "javacc": "PARSER_BEGIN",
    "lalrpop": r"grammar\s*+(?:[;<(]|where)",
    "lark": _COLON,
    "lemon": r"::=(?<=[\w)\s]::=)",  # beginning with a literal makes the search quick
    "menhir": "%%",
    "pegen": _COLON,
    "peggy": r"\s/\s",
    "pest": r"=\s*+[_@$!]?\s*+\{",
    "tree-sitter": r'rules["“”]',
    "w3c-ebnf": "=",
    "wirth": "=",
}


def may_match(format: str, text: str) -> bool:
    return bool(re.search(_CLUES.get(format, ""), text))
