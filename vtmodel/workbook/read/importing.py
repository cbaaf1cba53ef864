"""Puts one imported table into the open inputs."""

from dataclasses import replace

from vtmodel.inputs.edits import arrange_rows
from vtmodel.inputs.fields import TableName
from vtmodel.inputs.names import port_index
from vtmodel.inputs.tables import Inputs, Table


def with_imported(inputs: Inputs, imported: Inputs, table: TableName) -> Inputs:
    kept = {entry for entry in inputs.own_formats if entry[0] != table}
    inputs = replace(inputs, own_formats=frozenset(kept | {one for one in imported.own_formats if one[0] == table}))
    if table == TableName.PORTS:
        # The distances follow each port that is still there, by its name or its code.
        index, codes = port_index(inputs), imported.column(table, "code")
        order = [
            index.find(name) if index.find(name) is not None or code is None else index.find(str(code))
            for name, code in zip(imported.names(table), codes, strict=True)
        ]
        return replace(arrange_rows(inputs, table, order), ports=imported.ports)
    if table == TableName.DISTANCES:
        padding = (None,) * len(inputs.ports.own)
        ports = replace(inputs.ports, rows=(*inputs.ports.rows, *(row + padding for row in imported.ports.rows)))
        return replace(
            inputs,
            ports=ports,
            distances=imported.distances,
            distance_unit=imported.distance_unit,
            estimates=frozenset(),
        )
    if table == TableName.SETTINGS:
        return replace(inputs, settings=imported.settings, own_settings=imported.own_settings)
    return with_shown_settings(inputs.with_table(table, imported.table(table)), imported)


def with_shown_settings(inputs: Inputs, imported: Inputs) -> Inputs:
    """Reading vessels may have shown a currency, or called for a time zone. Given settings stay as they are."""
    rows = zip(inputs.settings.rows, imported.settings.rows, strict=True)
    settings = Table(tuple(new if old == (None,) and new != ("Outbound",) else old for old, new in rows))
    return inputs if settings == inputs.settings else replace(inputs, settings=settings)
