"""A genetic algorithm on activity lists with forward-backward justification: for shared resources and limits."""
