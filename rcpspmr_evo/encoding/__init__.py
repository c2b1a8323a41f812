"""Where pickles of the first release look for their classes."""
