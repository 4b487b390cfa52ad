"""AES-128 as FIPS 197 describes it, with the example of its appendix B."""

KEY = list(bytes.fromhex("2b7e151628aed2a6abf7158809cf4f3c"))
PLAIN = list(bytes.fromhex("3243f6a8885a308d313198a2e0370734"))
CIPHER = list(bytes.fromhex("3925841d02dc09fbdc118597196a0b32"))


def doubled(byte):
    return byte << 1 ^ 0x11B if byte & 0x80 else byte << 1


def make_sbox():
    powers = [1]
    while len(powers) < 255:
        powers.append(powers[-1] ^ doubled(powers[-1]))
    inverses = [0] + [powers[-powers.index(byte)] for byte in range(1, 256)]
    spread = [x ^ x << 1 ^ x << 2 ^ x << 3 ^ x << 4 for x in inverses]
    return [x & 255 ^ x >> 8 ^ 0x63 for x in spread]


SBOX = make_sbox()


def xor(first, second):
    return [a ^ b for a, b in zip(first, second)]


def expand(key):
    words, constant = [key[start : start + 4] for start in range(0, 16, 4)], 1
    while len(words) < 44:
        word = words[-1]
        if len(words) % 4 == 0:
            word = xor([SBOX[byte] for byte in word[1:] + word[:1]], [constant, 0, 0, 0])
            constant = doubled(constant)
        words.append(xor(words[-4], word))
    return words


def mix(column):
    turns = [column[row:] + column[:row] for row in range(4)]
    return [doubled(a) ^ doubled(b) ^ b ^ c ^ d for a, b, c, d in turns]


def encrypt(key, block):
    words = expand(key)
    columns = [xor(block[4 * place : 4 * place + 4], words[place]) for place in range(4)]
    for number in range(1, 11):
        columns = [[SBOX[columns[(place + row) % 4][row]] for row in range(4)] for place in range(4)]
        if number < 10:
            columns = [mix(column) for column in columns]
        columns = [xor(column, word) for column, word in zip(columns, words[4 * number :])]
    return [byte for column in columns for byte in column]
