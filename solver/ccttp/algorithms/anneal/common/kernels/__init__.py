"""Compiled code that the engines share."""
