"""The workbook is the document: read it by meaning, check it, edit it and save it.

file → grids → understanding → Inputs → Scenario        reading.read_document, building.build_scenario
Document → sheets → file                                writing.write_document
"""
