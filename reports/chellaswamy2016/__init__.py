"""The report on chellaswamy2016. Its script is report.py."""
