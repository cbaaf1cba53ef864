"""The workbook is the document: read it by meaning, check it, edit it and save it.

`reading` takes a file through sources/ (cells) and reader/ (their meaning) to Inputs, and `building` checks those and
makes the Scenario. `writing` lays a Document out through writer/. `fields` is the one table behind all three.
"""
