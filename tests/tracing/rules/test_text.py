"""The text of a wide number, and text that is too wide to tabulate."""

import string
import textwrap

import pytest
from tracing import assert_refused, assert_traces, cases, word

from pennylane_tsaikuo import tsaikuo_oracle
from pennylane_tsaikuo.logic.network import values_on

MORSE = {"a": ".-", "b": "-...", " ": "/", "c": "-.-.", "-": "", "B": "-...", "1": ".----", "_": "..--.-"}


def bit_by_bit(a, b):
    text = ""
    for place in range(20):
        text += "0" if a >> place & 1 else "1"
    return int(text, 2)


def in_two_branches(a, b):
    text = ""
    for place in range(12):
        if a >> place & 1:
            text += "one"
        elif b >> place & 1:
            text += "x"
    return text


def from_the_front(a, b):
    text = ""
    while a:
        text = "0123456789abcdef"[a % 16] + text
        a //= 16
    return text or "0"


def shifted(a, b):
    found = ""
    for character in word(a):
        if character.isalpha():
            base = ord("A") if character.isupper() else ord("a")
            character = chr((ord(character) - base + b % 32) % 26 + base)
        found += character
    return found


def run_lengths(a, b):
    text, found, count = word(a, "aabbaacc"), "", 1
    for place in range(1, len(text) + 1):
        if place < len(text) and text[place] == text[place - 1]:
            count += 1
        else:
            found, count = found + str(count) + text[place - 1], 1
    return found


def by_a_name_that_is_put_together(a, b):
    return getattr(string, "ascii_" + ("lower" if a & 1 else "upper") + "case")[b & 15]


@cases(
    bit_by_bit,
    in_two_branches,
    from_the_front,
    shifted,
    run_lengths,
    by_a_name_that_is_put_together,
    lambda a, b: " ".join(MORSE[character] for character in word(a)),
    lambda a, b: "".join(sorted(word(a))),
    lambda a, b: (word(a) < word(b), max(word(a)), word(a) == word(a)[::-1], word(b)[a & 3] in word(a)),
    lambda a, b: word(a)[b & 7 :] + word(a)[: b & 7],
    lambda a, b: "-" * (a & 7) + word(b)[:2] * (a >> 18),
)
@pytest.mark.sweep(quick=3)
def test_text_built_in_a_loop(function):
    assert_traces(function)


@cases(
    lambda a, b: sum(map(int, str(a))),
    lambda a, b: (str(a - b), len(str(a)), repr(b)),
    lambda a, b: str(a) == str(a)[::-1],
    lambda a, b: int(str(a)[::-1]),
    lambda a, b: int(str(a - b)[:3]),
    lambda a, b: (int((text := f"{a:b}"[::-1][1:] + "1"), 2), text.zfill(24), text.count("11"), "01" in "0" + f"{b:b}"),
    lambda a, b: int(str(a) + str(b & 255)),
    lambda a, b: ("77" in str(a), str(a).count("0"), str(a).startswith("10"), str(a).endswith(("0", "5"))),
    lambda a, b: int(bin(a)[2:].zfill(len(bin(b)))[::-1], 2),
    lambda a, b: (hex(a), oct(b), bin(a - b), hex(a - b)),
    lambda a, b: int(hex(a)[2:].upper(), 16) + int(hex(b), 16),
    lambda a, b: f"{a:05x}|{b:#X}|{a - b:+d}",
    lambda a, b: f"{a:>9}{b:*<8o}{a - b:^9}{a - b:08}",
    lambda a, b: f"{a:0{b & 7}d}",
    lambda a, b: "%08x %d%% %s" % (a, b, word(a)[:2]),  # noqa: UP031
    lambda a, b: "%-8d|%+08d|%c" % (a, a - b, 65 + (b & 7)),  # noqa: UP031
    lambda a, b: "{1}:{0:06d}:{k!s}".format(a, b, k=a & 3),  # noqa: UP032
    lambda a, b: ("%0*x" % (7, a), "{:0{}x}{}".format(b, 6, a & 1), textwrap.wrap(f"{a:020b}", 8)),  # noqa: UP031
    lambda a, b: (b"%d" % a, str(a).rstrip("0"), str(a).replace("1", "")),
)
@pytest.mark.sweep(quick=2)
def test_the_text_of_a_number(function):
    assert_traces(function, rows=[(1001, 10), (100000, 999999), (77, 0)])


@cases(
    lambda text, b: (text.upper(), text.lower(), text.swapcase(), text.title(), text.capitalize()),
    lambda text, b: (text.isalpha(), text.isalnum(), text.islower(), text.isupper(), text.isdigit(), text.isascii()),
    lambda text, b: (text.strip(), text.lstrip("ab"), text.rstrip("_-")),
    lambda text, b: text.split(),
    lambda text, b: (text.split("a"), text.split("ab", 1), text.rsplit(None, 1)),
    lambda text, b: (text.find("b"), text.rfind("ab"), text.find("a", b & 7), text.count("aa")),
    lambda text, b: text.index(word(b, count=1)),
    lambda text, b: (text.replace("a", "xy"), text.replace("ab", ""), text.replace("b", "c", 1)),
    lambda text, b: (text.partition("-"), text.rpartition(" ")),
    lambda text, b: (text.removeprefix("a"), text.removesuffix(word(b, count=1))),
    lambda text, b: (text.center(9, "*"), text.ljust(b & 7), text.zfill(8)),
    lambda text, b: text.translate(str.maketrans("ab", "ba", "_")),
    lambda text, b: (word(b, count=2) in text, text in "ab c-B1_ab"),
    lambda text, b: text.encode(),
    lambda text, b: int(text, 16),
)
@pytest.mark.parametrize("has_gaps", [False, True])
@pytest.mark.sweep(quick=3)
def test_methods(function, has_gaps):
    def on_a_word(a, b):
        text = word(a)
        return function("".join([one for one in text if one != "c"]) if has_gaps else text, b)

    assert_traces(on_a_word, rows=[(0o101010, 1), (0o666142, 0), (0o261762, 3)], catches=True)


@pytest.mark.slow
def test_characters_beyond_ascii():
    assert_traces(lambda a, b: (word(a, "aéß€σ😀İz").encode(), word(a, "aéß€σ😀İz").upper()))  # noqa: RUF001


def test_utf_8_that_may_go_beyond_ascii_is_told_to_be_latin_1():
    assert_refused(lambda a, b: a.to_bytes(3).decode(), 'Decode it as "latin-1"')
    assert_traces(lambda a, b: (a.to_bytes(3).decode("latin-1"), (a & 0x7F7F7F).to_bytes(3).decode()))


@pytest.mark.parametrize(
    ("function", "most"),
    [
        (lambda a: "101" in bin(a), 130),
        (lambda a: "11" in "0" + bin(a)[2:], 100),
        (lambda a: sum([int(digit) for digit in bin(a >> 20)[2:].zfill(12)][::2]), 5),
    ],
)
def test_binary_digits_are_not_moved_to_close_their_gaps(function, most):
    network = tsaikuo_oracle(function, bits=28)._route.network
    rows = [*range(64), *(k << 20 | k for k in range(256))]
    assert len(network.nodes) - 29 <= most and values_on(network, rows) == list(map(function, rows))
