"""What the reader said about a file, for as long as it still applies to the tables."""

from dataclasses import dataclass, field, replace

from vtmodel.inputs.fields import TableName
from vtmodel.inputs.findings import Finding
from vtmodel.inputs.tables import Inputs


@dataclass(frozen=True)
class FileFindings:
    findings: tuple[Finding, ...] = ()
    read: Inputs = field(default_factory=Inputs)
    """The tables as they came from the file."""

    def standing(self, now: Inputs) -> tuple[Finding, ...]:
        """Without those whose cell has since been changed, and moved along with their rows."""
        return tuple(filter(None, (self._followed(finding, now) for finding in self.findings)))

    def _followed(self, finding: Finding, now: Inputs) -> Finding | None:
        read, table, row, column = self.read, finding.table, finding.row, finding.column or 0
        if table is None or row is None or read.table(table) is now.table(table):
            return finding
        if table in (TableName.DISTANCES, TableName.SETTINGS):
            place = row if len(read.table(table).rows) == len(now.table(table).rows) else None
        else:
            # A ship or a port may stand on several rows, so a row is known by its name and its turn among them.
            names = read.names(table)
            namesakes = [i for i, name in enumerate(now.names(table)) if name == names[row]]
            place = next(iter(namesakes[names[:row].count(names[row]) :]), None)
        if place is None or now.table(table).rows[place][column : column + 1] != (read.cell(table, row, column),):
            return None
        return replace(finding, row=place)
