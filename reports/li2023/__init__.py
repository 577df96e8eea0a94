"""The report on li2023. Its script is report.py."""
