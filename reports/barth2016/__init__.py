"""The report on barth2016. Its script is report.py."""
