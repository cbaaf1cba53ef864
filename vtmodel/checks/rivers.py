"""Checks the river's current and its locks."""

from vtmodel.checks.checker import Checker, Rows
from vtmodel.checks.references import ports_named
from vtmodel.checks.remedies import use_setting
from vtmodel.i18n import tr
from vtmodel.inputs.fields import TableName
from vtmodel.inputs.findings import Severity
from vtmodel.inputs.names import port_index
from vtmodel.inputs.spelling import short
from vtmodel.rivers import RiverLock
from vtmodel.scenario import Port, Settings

PORTS, LOCKS, SETTINGS = TableName.PORTS, TableName.LOCKS, TableName.SETTINGS


def check_flows_towards(checker: Checker, text: str | None) -> str | None:
    return ports_named(checker, port_index(checker.inputs), SETTINGS, "flows_towards", {0: text})[0]


def check_river(
    checker: Checker, ports: dict[int, Port], hub: str, settings: Settings, rows: Rows
) -> tuple[RiverLock, ...]:
    locks = _locks(checker, ports)
    if not (ports and (locks or settings.current_kn)):
        return tuple(locks.values())
    mouth = settings.flows_towards or hub
    used = {hub, mouth, *(row["port"] for row in rows.values())} if rows else {port.name for port in ports.values()}
    km_of = {port.name: port.river_km for port in ports.values() if port.name in used and port.river_km is not None}
    if unmarked := [i for i, port in ports.items() if port.name in used and port.name not in km_of]:
        message = tr("{port} has no River km, which a current and river locks need.", port=ports[unmarked[0]].name)
        cure = tr("Fill it in, or take out the Current and the locks.")
        checker.note(Severity.ERROR, PORTS, unmarked, "river_km", message, cure)
        return ()
    for i, lock in locks.items():
        if not min(km_of.values()) < lock.river_km < max(km_of.values()) and len(km_of) > 1:
            message = tr("No voyage passes {lock}: it does not lie between the ports in use.", lock=short(lock.name))
            checker.note(Severity.NOTICE, LOCKS, i, "river_km", message, tr("Check its River km."))
    if settings.current_kn:
        _check_mouth(checker, km_of, mouth)
        _check_speeds(checker, km_of, hub, settings, rows)
    return tuple(locks.values())


def _locks(checker: Checker, ports: dict[int, Port]) -> dict[int, RiverLock]:
    names, locks = {port.name.casefold() for port in ports.values()}, {}
    for i, row in checker.rows(LOCKS).items():
        if row["name"] and row["name"].casefold() in names:
            message = tr("The name {name} is used twice.", name=short(row["name"]))
            cure = tr("Give the lock a name that no port and no other lock has.")
            checker.note(Severity.ERROR, LOCKS, i, "name", message, cure)
        elif None not in (row["name"], row["river_km"], row["passage"]):
            names.add(row["name"].casefold())
            size = row["vessels_per_lockage"] and int(row["vessels_per_lockage"])
            locks[i] = RiverLock(row["name"], float(row["river_km"]), float(row["passage"]), vessels_per_lockage=size)
    return locks


def _check_mouth(checker: Checker, km_of: dict[str, float], mouth: str) -> None:
    """Downstream means nearer to the mouth, so ports on both sides of it would make the river flow two ways."""
    low, high = min(km_of, key=km_of.__getitem__), max(km_of, key=km_of.__getitem__)
    if km_of[low] < km_of[mouth] < km_of[high]:
        message = tr(
            "The river cannot flow towards {mouth} from both {low} and {high}.", mouth=mouth, low=low, high=high
        )
        remedies = (use_setting("flows_towards", end) for end in (low, high))
        cure = tr("Name the port furthest downstream.")
        checker.note(Severity.ERROR, SETTINGS, 0, "flows_towards", message, cure, *remedies)


def _check_speeds(checker: Checker, km_of: dict[str, float], hub: str, settings: Settings, rows: Rows) -> None:
    current, mouth_km = settings.current_kn, km_of[settings.flows_towards or hub]
    speeds = sorted((settings.speed_kn, *settings.other_speeds_kn))

    def goes_upstream(port: str, direction: str | None) -> bool:
        further = abs(km_of[port] - mouth_km) - abs(km_of[hub] - mouth_km)
        return further < 0 if (direction or settings.direction).lower() == "backhaul" else further > 0

    upstream = {at: row for at, row in rows.items() if row["port"] and goes_upstream(row["port"], row["direction"])}
    if not upstream:
        return
    too_slow = tr("{speed:g} kn cannot stem the current of {current:g} kn.", speed=speeds[0], current=current)
    if speeds[-1] <= current:
        message = tr("{speed:g} kn cannot stem the current of {current:g} kn.", speed=speeds[-1], current=current)
        checker.note(Severity.ERROR, SETTINGS, 0, "speed", message, tr("Raise the Speed, or lower the Current."))
        return
    if speeds[0] <= current:
        key = "speed" if speeds[0] == settings.speed_kn else "other_speeds"
        checker.note(Severity.NOTICE, SETTINGS, 0, key, too_slow, tr("It is used downstream only."))
    for (table, i), row in upstream.items():
        if row["max_speed"] is not None and row["max_speed"] <= current:
            message = tr(
                "{speed:g} kn cannot stem the current of {current:g} kn.", speed=row["max_speed"], current=current
            )
            checker.note(Severity.ERROR, table, i, "max_speed", message, tr("This voyage goes upstream: raise it."))
