"""The sites together: which lies below which, their waterways and access, and the search for new ones."""
