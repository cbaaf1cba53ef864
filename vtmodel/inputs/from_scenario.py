"""Turns a Scenario back into input tables."""

from datetime import datetime

from vtmodel.clock import Clock
from vtmodel.inputs.fields import FIELDS, SETTING_FIELDS, YES, TableName
from vtmodel.inputs.tables import Cell, Inputs, Row, Table
from vtmodel.scenario import Scenario
from vtmodel.voyages import Voyage


def time_cell(clock: Clock, hours: float | None) -> Cell:
    """A model time as a cell: a clock time to the second, or plain hours where the clock has no dates."""
    if hours is None or not clock.dated:
        return hours
    moment = clock.moment(hours)
    # In the hour that a clock change repeats, only the offset tells the second pass from the first.
    return datetime.fromisoformat(moment.isoformat()) if moment.fold else moment.replace(tzinfo=None)


def inputs_from(scenario: Scenario) -> Inputs:
    clock, rules = scenario.clock, scenario.settings

    def row(table: TableName, **cells: Cell) -> Row:
        return tuple(cells.get(field.key) for field in FIELDS[table])

    def vessel_row(table: TableName, vessel: Voyage, **more: Cell) -> Row:
        return row(
            table,
            name=vessel.name,
            port=vessel.port,
            ready=time_cell(clock, vessel.ready_h),
            due=time_cell(clock, vessel.due_h),
            cost=vessel.cost_per_h,
            penalty=vessel.penalty_per_h if vessel.penalty_per_h or vessel.due_h is not None else None,
            latest=time_cell(clock, vessel.latest_h),
            max_speed=vessel.max_speed_kn,
            **more,
        )

    ports = (
        row(
            TableName.PORTS,
            name=port.name,
            hub=YES if port.name == scenario.hub else None,
            code=port.code or None,
            latitude=port.latitude,
            longitude=port.longitude,
            river_km=port.river_km,
            call_time=port.call_time_h or None,
        )
        for port in scenario.ports
    )
    settings: dict[str, Cell] = {
        "direction": rules.direction.capitalize(),
        "speed": rules.speed_kn,
        "conventional_cost": rules.conventional_cost_per_h,
        "currency": rules.currency or None,
        "start": time_cell(clock, 0.0) if clock.dated else None,
        "time_zone": rules.time_zone or None,
        "other_speeds": "; ".join(f"{speed:.15g}" for speed in rules.other_speeds_kn) or None,
        "fuel_share": None if rules.fuel_share == 0.5 else rules.fuel_share,
        "price_per_change": rules.price_per_change or None,
        "now": time_cell(clock, rules.now_h),
    }
    return Inputs(
        ports=Table(tuple(ports)),
        distances=Table(tuple(tuple(line) for line in scenario.distances_nm)),
        leaders=Table(tuple(vessel_row(TableName.LEADERS, v, max_followers=v.max_followers) for v in scenario.leaders)),
        followers=Table(
            tuple(
                vessel_row(TableName.FOLLOWERS, v, crewed_cost=v.crewed_cost_per_h, leader=v.pinned_to)
                for v in scenario.followers
            )
        ),
        settings=Table(tuple((settings.get(field.key),) for field in SETTING_FIELDS)),
    )
