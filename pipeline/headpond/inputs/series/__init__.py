"""Dated series of flows, depths, prices and loads, from tables and station files."""
