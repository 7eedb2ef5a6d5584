"""Turning CSV, workbooks, JSON, arrays and data frames into sheets of cells, before any is interpreted."""
