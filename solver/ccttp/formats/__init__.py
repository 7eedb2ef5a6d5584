"""Reading and writing files.

`sheets` turns any source into cells; `tables` reads cells as weights, and `sites` reads them as an instance.
"""
