"""Tells the dialect from the text."""

from __future__ import annotations

import re

from .dialects import GPDS, WORLD, Dialect, H, V
from .lines import Statement, is_comment, parse_line, without_comment
from .problems import Place, Problem
from .reader import is_curve
from .verbs import BLOCKS, GPDS_VERBS, H_VERBS, V_VERBS, WORLD_VERBS, keyword

LINES_LOOKED_AT, COLUMNS_LOOKED_AT = 5000, 400
_GPDS_ONLY = GPDS_VERBS - H_VERBS - WORLD_VERBS - {"HELPC"}  # V and H have that too
_H_FORMS = re.compile(
    r"(?:^|[\s,(=])&[A-Z]|(?<![\w$])(?:RV(?:EXPO|NORM|TRI|UNI)|[A-Z]{1,2})\(|\b(?:XID1|FRN\d)"
)
_WORLD_CALLS = re.compile(
    r"\b(?:EXPONENTIAL|UNIFORM|NORMAL|TRIANGULAR|POISSON|GAMMA|DUNIFORM)\s*\("
)
_TYPED_FORMS = re.compile(
    r"\b(?:P[HFBL]|X[HFBL]|M[HL])[\d$(]|,\d*(?:P[HFBL]|X[HFBL])\b|^S[\d$(].*,"
)
_GPDS_FORMS = re.compile(r"(?:^|[-+*/@,(])(?:#[\d$]|\|[\w(#])|[\w)]:[-\w(|#]")
_GPDS_OR_WORLD_FORMS = re.compile(r"(?<![\w$])[A-Z]{1,3}#[\d$]|[\w)]\|[\w(]")
_FRACTION = re.compile(r"\d\.|\.\d")
_LONG_NAME = re.compile(r"(?<![A-Z])[A-Z][A-Z0-9]{5}")
_CARD = re.compile(r" [A-Z0-9 ]{5} [A-Z](?:[A-Z ]{9} \S.*|[A-Z]*(?: {2,}.*)?)")


def detect(lines: list[str]) -> Dialect:
    """The dialect that most of the evidence points to.

    A deck with SIMULATE or END is H or V, and one with neither is World. Forms that one system
    alone accepts count for more than that. H runs V's decks too, so V is chosen only for cards
    in strict columns, with whole times and short names.
    """
    lines = [line[:COLUMNS_LOOKED_AT] for line in lines[:LINES_LOOKED_AT]]
    if _is_gpds(lines):
        return GPDS
    world = deck = h_only = 0
    cards = others = 0
    for line in lines:
        if is_comment(line):
            world += line.lstrip().startswith(";")
            continue
        words = keyword(without_comment(line)).replace("*", " ").split()[:2]
        world += 2 * any(word in WORLD_VERBS - H_VERBS for word in words[:1])
        try:
            statement = parse_line(line, Place("", 0), H)
        except Problem:
            world += line.split()[0].isdigit() and any(word in WORLD_VERBS for word in words[1:])
            continue
        if statement is None or (statement.verb not in BLOCKS and line.rstrip().endswith(";")):
            continue  # a line of PLUS can look like H's IF or END
        verb, text = statement.verb, statement.text.upper()
        if statement.written or (verb in ("IF", "ELSE", "DO", "GOTO") and "&" not in text):
            continue
        world += ";" in line[: len(line.rstrip()) - len(statement.remark)] and not statement.remark
        world += statement.label is None and not line[0].isspace()
        world += verb in BLOCKS and (statement.label or "").isdigit()
        world += 3 * bool(_WORLD_CALLS.search(text) or re.search(r"[\w)]#[\w(]", text))
        only_h = verb in H_VERBS - V_VERBS - WORLD_VERBS or bool(_H_FORMS.search(text))
        h_only += only_h
        deck += 3 * (only_h or verb in V_VERBS - WORLD_VERBS or bool(_TYPED_FORMS.search(text)))
        deck += 2 * (verb in ("SIMULATE", "END"))
        timed = verb in ("GENERATE", "ADVANCE") and bool(_FRACTION.search(text))
        long = verb in BLOCKS and verb != "PRIORITY" and bool(_LONG_NAME.search(text))
        is_card = _CARD.fullmatch(line.rstrip().upper()) and (not text or line[18:19].strip())
        if is_card and not timed and not long:
            cards += 1
        else:
            others += 1
    if cards and not (others or h_only or world):
        return V
    return H if deck > world else WORLD


def _parsed(line: str, dialect: Dialect) -> Statement | None:
    try:
        return parse_line(line, Place("", 0), dialect)
    except Problem:
        return None


def _is_gpds(lines: list[str]) -> bool:
    """Whether it has something of GPDS's alone, and nothing that only World or H has.

    World can read X#2 and A|B too, so those count only in a deck that has no `;`.
    """
    is_sure = is_likely = is_deck = has_semicolon = False
    for line in lines:
        has_semicolon |= ";" in line and not line.startswith("*")
        other = _parsed(line, H) or _parsed(line, WORLD)
        if other is not None and not other.written and other.verb not in {"", *GPDS_VERBS}:
            return False
        statement = _parsed(line, GPDS)
        if statement is None:
            continue
        verb, text = statement.verb, re.sub("'[^']*'|\"[^\"]*\"", "''", statement.text.upper())
        if "&" in text or _WORLD_CALLS.search(text):
            return False
        is_own = other is None or bool(other.written)  # and no label that spells a verb
        is_sure |= is_own and verb in _GPDS_ONLY and not statement.written
        is_sure |= verb == "FUNCTION" and is_curve(statement)
        is_sure |= bool(_GPDS_FORMS.search(text))
        is_likely |= verb == "REPORT" and bool(text)
        is_likely |= verb == "REALLOCATE" and "RND" in text.split(",")
        is_likely |= verb != "BVARIABLE" and bool(_GPDS_OR_WORLD_FORMS.search(text))
        is_deck |= verb in ("SIMULATE", "END", "REALLOCATE") or bool(_TYPED_FORMS.search(text))
    is_deck |= all(is_comment(line) or _CARD.fullmatch(line.rstrip().upper()) for line in lines)
    return is_sure or (is_likely and is_deck and not has_semicolon)
