"""Statistics, tables, figures and pages, all made from stored trials."""
