"""The designs and variants of the five works, and the studies that the book adds."""
