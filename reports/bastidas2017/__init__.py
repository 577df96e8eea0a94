"""The report on bastidas2017. Its script is report.py."""
