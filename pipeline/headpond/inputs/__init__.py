"""Readers for DEMs, vector layers, tables and series, as people save them."""
