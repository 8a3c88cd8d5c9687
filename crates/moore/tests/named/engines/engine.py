"""Reads [pattern, search, words] cases as JSON, and prints re's verdicts."""

import json
import re
import signal
import sys
import warnings
from typing import NoReturn, Optional

# Backtracking can take for ever.
SECONDS: float = 0.05


def give_up(*_: object) -> NoReturn:
    raise TimeoutError


def verdict(pattern: "re.Pattern[str]", search: bool, word: str) -> Optional[bool]:
    try:
        signal.setitimer(signal.ITIMER_REAL, SECONDS)
        # re's own search skips starts by a class that lacks the flags of a group such as (?a:…).
        matches = (pattern.match(word, start) for start in range(len(word) + 1))
        found = any(matches) if search else pattern.fullmatch(word) is not None
        signal.setitimer(signal.ITIMER_REAL, 0)
        return found
    except TimeoutError:
        return None


def verdicts(text: str, search: bool, words: "list[str]") -> "Optional[list[Optional[bool]]]":
    try:
        pattern = re.compile(text)
    except (re.error, ValueError, OverflowError):
        return None
    return [verdict(pattern, search, word) for word in words]


warnings.simplefilter("ignore")
signal.signal(signal.SIGALRM, give_up)
json.dump([verdicts(*case) for case in json.load(sys.stdin.buffer)], sys.stdout)
