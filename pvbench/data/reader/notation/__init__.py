"""How files write numbers, units and headings. Every stage uses it."""
