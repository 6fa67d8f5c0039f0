"""Uploaded files of results: what each column is taken for, and how a person corrects that."""
