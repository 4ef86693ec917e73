"""Reading and writing users' files.

- `text`: read a user's file as bytes, text or JSON, within the limits and whatever its encoding.
- `writing`: writing a file whole or not at all.
"""
