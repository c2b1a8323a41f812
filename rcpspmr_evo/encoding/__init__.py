"""The instance as flat arrays, the chromosome, and the compiled decoder between them."""
