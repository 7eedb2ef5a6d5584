"""Reading and writing files.

`sheets` turns any source into cells; `tables` reads those as weights, and `sites` as an instance.
"""
