def totals(rows, *, start=0):
    """Sums each row."""
    for row in rows:
        if row:  # An empty row has no sum.
            yield sum(
                row, start)
        else:
            continue
print([total ** 2 for total in totals([[1, 2], []])])
