"""Whole questions, each answered by one result: findings in words, and tables."""
