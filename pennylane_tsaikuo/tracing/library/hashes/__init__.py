"""`hashlib`, `hmac` and the checksums of `zlib`, on a message of a fixed length."""
