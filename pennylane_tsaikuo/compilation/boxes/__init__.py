"""Small tables, such as S-boxes, with few ANDs."""
