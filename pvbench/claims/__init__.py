"""Published values of an error, read as papers print them and judged against proven bounds."""
