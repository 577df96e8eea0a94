"""Arithmetic that gives the same digits on every processor.

IEEE 754 fixes the result of +, −, ×, ÷, the square root and the fused multiply-add. It does not fix the order of a
vectorised sum, what a compiler fuses, or the last digit of a library's ``exp``. This package fixes those.
"""
