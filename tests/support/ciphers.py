"""Small ciphers and hashes of the usual kinds, made up for the tests. Each takes a key of 16 bits."""

from sboxes import PRESENT, disguised_inversion, shuffled

BYTE, FIVE = disguised_inversion(1), shuffled(3, 5)


def rotated(x, count, width):
    return (x << count | x >> width - count) % 2**width


def by_nibbles(x, table=PRESENT):
    return sum(table[x >> place & 15] << place for place in range(0, 16, 4))


def substitution(key, rounds=6):
    """Its key schedule is worked out beforehand, and its linear layer is no permutation of bits."""
    keys = [key]
    for number in range(rounds):
        key = rotated(key, 5, 16)
        keys.append(key := (key & ~15 | PRESENT[key & 15]) ^ number << 4)
    state = 0x1234
    for key in keys:
        state = by_nibbles(state ^ key)
        state ^= rotated(state, 3, 16) ^ rotated(state, 9, 16)
    return state


def bytewise(key, rounds=5):
    """As in AES, the key takes an S-box by XOR, and the state is mixed in a field."""
    (k1, k0), a, b = divmod(key, 256), 0x12, 0x34
    for number in range(rounds):
        a, b = BYTE[a ^ k0], BYTE[b ^ k1]
        a, b = a ^ b, (b << 1 ^ (b >> 7) * 0x11B) ^ a
        k0 ^= BYTE[k1] ^ number
        k1 ^= k0
    return a << 8 | b


def feistel(key, rounds=8):
    """Its round function is no bijection."""
    left, right = 0x12, 0x34
    for number in range(rounds):
        mixed = right ^ rotated(key, (2 * number + 1) % 16, 16) & 255
        mixed = [value * 7 % 13 for value in PRESENT][mixed & 15] << 4 | PRESENT[mixed >> 4]
        left, right = right, left ^ mixed ^ rotated(mixed, 3, 8)
    return left << 8 | right


def sliced(key, rounds=5):
    """Keccak's rows, on five lanes of four bits."""
    lanes = [key >> 12, key >> 8 & 15, key >> 4 & 15, key & 15, 9]
    for number in range(rounds):
        lanes = [lane ^ rotated(lane, 1, 4) ^ rotated(lane, 2, 4) for lane in lanes]
        lanes = [rotated(lane ^ lanes[k - 1] * (k > 0), 1 + k % 3, 4) for k, lane in enumerate(lanes)]
        lanes = [lane ^ ~lanes[(k + 1) % 5] & lanes[(k + 2) % 5] for k, lane in enumerate(lanes)]
        lanes[0] ^= number
    return sum(lane << 4 * k for k, lane in enumerate(lanes[:4]))


def compressing(key, rounds=12):
    """SHA-2's shape, on words of eight bits."""
    words = [key >> 8, key & 255, 0x80]
    for _ in range(rounds - 3):
        words.append((words[-3] + (rotated(words[-1], 3, 8) ^ words[-2] >> 2)) % 256)
    a, b, c, d, e, f, g, h = 1, 22, 133, 44, 215, 66, 177, 88
    for number, word in enumerate(words):
        first = (h + (rotated(e, 2, 8) ^ rotated(e, 5, 8) ^ e) + (e & f ^ ~e & g) + 37 * number + word) % 256
        second = ((rotated(a, 1, 8) ^ rotated(a, 4, 8)) + (a & b | a & c | b & c)) % 256
        a, b, c, d, e, f, g, h = (first + second) % 256, a, b, c, (d + first) % 256, e, f, g
    return a << 8 | e


def shuffling(key, rounds=4):
    """Its S-box has no structure, and it subtracts."""
    state = key ^ 0x5A5A
    for _ in range(rounds):
        state = sum(FIVE[state >> place & 31] << place for place in (0, 5, 10)) | state & 0x8000
        state = (key - rotated(state, 7, 16)) % 2**16
    return state


def adding(key, rounds=8):
    """Its round function has several steps: a sum, and then S-boxes."""
    left, right = 0x1234, 0x5678
    for number in range(rounds):
        mixed = by_nibbles((right + rotated(key, 1 + number % 15, 16)) % 2**16)
        left, right = right, left ^ rotated(mixed, 5, 16)
    return right


CIPHERS = [adding, substitution, bytewise, feistel, sliced, compressing, shuffling]
