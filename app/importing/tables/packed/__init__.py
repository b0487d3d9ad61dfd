"""Workbooks and Parquet. A small file can unpack to any size, so a bounded process unpacks it.

`sheets` and `archive` run in the caller. The others run in that process, which must start
quickly, so they import nothing from outside this folder but their libraries.
"""
