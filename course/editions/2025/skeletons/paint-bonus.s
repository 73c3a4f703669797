# Paint, with more keys. README.md has the task.

boot:
    # TODO: start from your paint.s.
    # TODO: add the keys p, m and 1.
    j boot
