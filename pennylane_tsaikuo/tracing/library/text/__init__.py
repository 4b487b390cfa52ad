"""The methods of text and of bytes, and the text of a number."""
