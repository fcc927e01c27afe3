"""The Monte Carlo studies of Piscoya Díaz (2006), and those that carry his question further."""
