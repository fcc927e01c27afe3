"""The arguments of each group of commands. Handlers import the heavy code only when called."""
