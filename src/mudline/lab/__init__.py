"""Readers for tables and AGS files, and the reduction of each test."""
