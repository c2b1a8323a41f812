# A logging configuration that changes nothing; see quiet.py.
version: 1
incremental: true
