"""The report on cardenas2021. Its script is report.py."""
