"""The one table of fields. It drives the reader, the writer, the template, the grid and its tooltips."""

from dataclasses import dataclass, replace
from enum import StrEnum

from vtmodel.i18n import mark, tr
from vtmodel.scenario import Settings


class TableName(StrEnum):
    PORTS = "ports"
    DISTANCES = "distances"
    LEADERS = "leaders"
    FOLLOWERS = "followers"
    SETTINGS = "settings"
    CLOSURES = "closures"
    LOCKS = "locks"
    HISTORY = "history"


OPTIONAL_TABLES = (TableName.CLOSURES, TableName.LOCKS, TableName.HISTORY)
MAIN_TABLES = tuple(table for table in TableName if table not in OPTIONAL_TABLES)
"""Every workbook has these. It has an optional table only if that holds something."""
VOYAGE_TABLES = (TableName.LEADERS, TableName.FOLLOWERS)

TITLES = {
    TableName.PORTS: mark("Ports"),
    TableName.DISTANCES: mark("Distances"),
    TableName.LEADERS: mark("Leaders"),
    TableName.FOLLOWERS: mark("Followers"),
    TableName.SETTINGS: mark("Settings"),
    TableName.CLOSURES: mark("Closures"),
    TableName.LOCKS: mark("Locks"),
    TableName.HISTORY: mark("History"),
}
"""The sheets' names. Files always carry the English ones."""

SHOWN_TITLES = TITLES | {TableName.LOCKS: mark("River locks")}
"""Pass these to `tr` for the screen, where "Locks" alone could be taken for locked trains."""

RETURN_TITLES = {table: f"Return {table}" for table in MAIN_TABLES}
"""The sheets in which format version 1 kept the way back."""


class Kind(StrEnum):
    """What a good cell holds."""

    TEXT = "text"
    PORT = "port"  # text: a port's name or code
    LEADER = "leader"  # text: a leader's name, or the key of one of its voyages
    FLAG = "flag"  # "yes", or blank
    DIRECTION = "direction"  # one of DIRECTIONS
    ZONE = "zone"  # text: an IANA time zone
    TIME = "time"  # a datetime, or a number of hours from zero
    DATE = "date"  # a datetime
    TIME_OR_CLOCK = "time_or_clock"  # as TIME, or a `datetime.time`: that time of every day
    REPEAT = "repeat"  # a number of hours, or one of REPEATS
    DURATION = "duration"
    RATE = "rate"
    MONEY = "money"
    COUNT = "count"
    SPEED = "speed"
    SPEEDS = "speeds"  # text such as "12; 13.5"
    SHARE = "share"
    LATITUDE = "latitude"
    LONGITUDE = "longitude"
    RIVER_KM = "river_km"
    DISTANCE = "distance"
    FUEL = "fuel"  # tonnes a day
    RATIO = "ratio"  # a number with no unit


DIRECTIONS = (mark("Outbound"), mark("Backhaul"))
DISTANCE_UNITS = (mark("n mile"), mark("km"), mark("hours"))
YES = mark("yes")
DAILY, WEEKLY = mark("daily"), mark("weekly")
REPEATS = {DAILY: 24.0, WEEKLY: 168.0}
"""Unlike a number of hours, these keep their time of day when the port's clocks change."""


@dataclass(frozen=True)
class Field:
    key: str
    header: str
    """In English, as in the file. Pass it to `tr` for the screen."""
    kind: Kind
    help: str
    aliases: str = ""
    """Other headers, separated by `|`, the surest first. Case, spacing, punctuation and units do not count."""
    unit: str = ""
    required: bool = False
    """Its column must be there. Only Ready may still be blank, on a ship's later voyages."""
    attribute: str = ""
    """The attribute of the model's class that takes the value as it is, or as hours if it is a time."""
    since: int = 1
    """The format version that added it. New fields come last, so that the older ones keep their columns."""

    @property
    def default(self) -> str | float | None:
        """What a blank setting stands for, where that is a plain value. The model's Settings decides."""
        value = getattr(Settings(), self.attribute, None) if self in SETTING_FIELDS else None
        return value.capitalize() if isinstance(value, StrEnum) else value if isinstance(value, float) else None

    @property
    def guide(self) -> str:
        """The help in the user's language, with the default."""
        blank = tr("Blank: {default:g}.", default=self.default) if isinstance(self.default, float) else ""
        return f"{tr(self.help)} {blank}" if self.default and blank else tr(self.help)


# fmt: off
_RIVER_KM = Field("river_km", mark("River km"), Kind.RIVER_KM,
                  mark("The kilometre mark on a river. It fills blank distances."),
                  "river kilometre|river kilometer|river kilometres|river kilometers|rkm|km mark|km post|rhine km|"
                  "chainage|km|kilometre|kilometer|river mile|河道里程|航道里程|河流里程|河流公里|里程|公里", "km")
PORT_FIELDS = (
    Field("name", mark("Port"), Kind.TEXT, mark("The port's name, as the vessels and the distances use it."),
          "port name|name of port|ports|name|harbour|harbor|terminal|location|place|node|港口|港口名称|港口名|港名|"
          "名称|码头",
          required=True),
    Field("hub", mark("Hub"), Kind.FLAG, mark("Put yes on the hub's row. Without it, the first port is the hub."),
          "is hub|hub port|home port|main port|base port|port type|type|role|kind|枢纽|枢纽港|是否枢纽|是否枢纽港|"
          "是否为枢纽港|中心港|母港|港口类型|类型"),
    Field("code", mark("Code"), Kind.TEXT, mark("A short code, such as the UN/LOCODE. It can stand for the name."),
          "port code|un locode|locode|un code|abbreviation|abbr|short name|port id|id|简称|代码|"
          "港口代码|编码|港口编码|港口编号"),
    Field("latitude", mark("Latitude"), Kind.LATITUDE, mark("Degrees north; south is negative. Used for the chart."),
          "lat|纬度|北纬", "°"),
    Field("longitude", mark("Longitude"), Kind.LONGITUDE, mark("Degrees east; west is negative. Used for the chart."),
          "lon|long|lng|经度|东经", "°"),
    _RIVER_KM,
    Field("call_time", mark("Call time (h)"), Kind.DURATION,
          mark("Hours that a train spends here when it drops or collects followers and then sails on."),
          "port time|time in port|port stay|call duration|stop time|dwell time|dwell|service time|handling time|"
          "handover time|停靠时间|挂靠时间|靠港时间|在港时间|停港时间|停留时间", "h"),
    Field("time_zone", mark("Time zone"), Kind.ZONE,
          mark("The port's own clock, for its daily hours and its orders. Blank: the setting."),
          "tz|local time zone|时区|当地时区", since=2),
)

_NAME = Field("name", mark("Name"), Kind.TEXT,
              mark("The ship's name. It may stand on several rows if Voyage tells them apart."),
              "vessel name|ship name|name of vessel|vessel|ship|vsl|vsl name|barge|boat|mv|vessel id|ship id|id|"
              "name of ship|barge name|boat name|vessel no|ship no|vessel/voyage|船名|船舶名|船只|"
              "船舶名称|船舶|名称|船号|船舶编号|编号", required=True)
_PORT = Field("port", mark("Port"), Kind.PORT,
              mark("Its feeder port, by name or code: the destination when outbound, the origin in a backhaul."),
              "feeder port|spoke port|spoke|port name|port code|locode|un locode|port of call|harbour|"
              "港口|支线港|喂给港|支线港口|港口名称",
              required=True)
_READY = Field("ready", mark("Ready"), Kind.TIME,
               mark("The earliest that it can leave. Blank, on a later voyage: as soon as it has turned round."),
               "ready at|ready from|ready to sail|earliest departure|earliest start|earliest|available from|available|"
               "availability|release|edt|etd|ets|estimated departure|expected departure|planned departure|"
               "estimated time of departure|scheduled departure|departure|depart|departs|dep|sailing|window start|"
               "start|最早离港|最早出发|最早开航|就绪|备妥|准备|可用|可出发|预计离港|预计出发|计划离港|离港|出发|"
               "开航", "h", required=True, attribute="ready_h")
_DUE = Field("due", mark("Due"), Kind.TIME, mark("An arrival after this costs the penalty. Blank: never late."),
             "due at|due by|deadline|required by|needed by|"
             "expected arrival|required arrival|target arrival|promised arrival|arrive by|rta|"
             "eat|eta|estimated arrival|planned arrival|scheduled arrival|estimated time of arrival|"
             "expected time of arrival|arrival|arrive|arrives|arr|delivery|window end|预计到达|期望到达|预期到达|"
             "要求到达|应到|截止|到期|交付|预计到港|预计抵港|计划到达|到达|到港|抵港|期限", "h", attribute="due_h")
_COST = Field("cost", mark("Cost per hour"), Kind.RATE, mark("What the vessel costs for each hour under way."),
              "cost|sailing cost|operating cost|operation cost|running cost|cost rate|unit cost|unit sailing cost|"
              "voyage cost|opex|hire|hire rate|charter rate|charter hire|rate|成本|航行成本|运营成本|单位成本|"
              "单位航行成本|费用|航行费用|费率|租金", "/h", required=True, attribute="cost_per_h")
_PENALTY = Field("penalty", mark("Penalty per hour"), Kind.RATE,
                 mark("What each hour after Due costs. Blank: nothing."),
                 "penalty|lateness|延误惩罚|延迟惩罚|"
                 "penalty cost|penalty rate|late penalty|lateness penalty|delay penalty|tardiness penalty|"
                 "unit penalty|unit penalty cost|delay cost|late cost|lateness cost|tardiness cost|late fee|demurrage|"
                 "demurrage rate|罚金|罚款|惩罚|惩罚成本|单位惩罚成本|延误罚金|延误成本|延迟罚金|延误罚款|迟到罚金|"
                 "滞期费", "/h", attribute="penalty_per_h")
_LATEST = Field("latest", mark("Latest"), Kind.TIME, mark("An arrival after this is forbidden. Blank: no such limit."),
                "latest arrival|hard deadline|no later than|not later than|not after|cancelling|最晚|最迟|"
                "最晚到达|最迟到达|最晚到港", "h", attribute="latest_h")
_MAX_SPEED = Field("max_speed", mark("Max speed (kn)"), Kind.SPEED,
                   mark("Its train never sails faster than this. Blank: no limit."),
                   "top speed|speed limit|vmax|speed max|最大航速|最高航速|最大速度|航速上限", "kn",
                   attribute="max_speed_kn")
_VOYAGE = Field("voyage", mark("Voyage"), Kind.TEXT,
                mark("A number or label, where a ship sails more than once. It sails them in order: 1, 2, 10."),
                "voyage no|voyage number|voyage nr|voyage id|voyage code|voyage ref|voy|voy no|voy nr|trip no|"
                "trip number|航次|航次号|航次编号")
_DIRECTION = Field("direction", mark("Direction"), Kind.DIRECTION,
                   mark("Outbound or Backhaul, for this voyage. Blank: the setting."),
                   "sailing direction|voyage direction|方向|航向|航行方向|运输方向")
_DEPARTED = Field("departed", mark("Actual departure"), Kind.TIME, mark("When it really left."),
                  "atd|actual time of departure|departed|实际离港|实际出发|实际开航", "h", attribute="departed_h")
_ARRIVED = Field("arrived", mark("Actual arrival"), Kind.TIME, mark("When it really came in, at the voyage's end."),
                 "ata|actual time of arrival|arrived|实际到达|实际到港|实际抵港", "h", attribute="arrived_h")
_DELAY_CHANCE = Field("delay_chance", mark("Delay chance"), Kind.SHARE,
                      mark("The chance that it is ready later than its Ready, from 0 to 1. Blank: the setting."),
                      "chance of delay|delay probability|probability of delay|延误概率|延迟概率",
                      attribute="delay_chance")
_MEAN_DELAY = Field("mean_delay", mark("Mean delay (h)"), Kind.DURATION,
                    mark("How late it is on average, when it is late. Blank: the setting."),
                    "average delay|avg delay|平均延误|平均延迟|平均延误时间", "h", attribute="mean_delay_h")
_TURNAROUND = Field("turnaround", mark("Turnaround (h)"), Kind.DURATION,
                    mark("The least time from the ship's last arrival until this voyage. Blank: the setting."),
                    "turnaround time|turnround|turn time|周转时间|折返时间", "h", attribute="turnaround_h")
_RUNNING = tuple(replace(field, since=2) for field in (
    _VOYAGE, _DIRECTION, _TURNAROUND,
    Field("waiting_cost", mark("Waiting cost per hour"), Kind.RATE,
          mark("Paid from Ready until it leaves. A voyage without Ready pays none."),
          "waiting cost|waiting rate|wait cost|idle cost|idle rate|等待成本|等待费用|等候成本|待航成本", "/h",
          attribute="waiting_cost_per_h"),
    _DELAY_CHANCE, _MEAN_DELAY,
    Field("fuel", mark("Fuel (t/day)"), Kind.FUEL,
          mark("Tonnes burnt in a day under way at the setting Speed. It is reported, not priced."),
          "fuel t/day|fuel consumption|fuel per day|daily consumption|bunker consumption|油耗|日油耗|燃油消耗|日耗油量",
          "t/day", attribute="fuel_t_per_day"),
    _DEPARTED, _ARRIVED,
))

LEADER_FIELDS = (
    replace(_NAME, aliases="leader name|leader|leaders|leader vessel|lead vessel|leader id|lv|lv id|领航船|领航船名称|"
            + _NAME.aliases),
    _PORT, _READY, _DUE, _COST, _PENALTY,
    Field("max_followers", mark("Max followers"), Kind.COUNT,
          mark("The most followers that it can lead. Blank: no limit."),
          "max number of followers|max no of followers|max fvs|max fv|follower limit|followers max|follower capacity|"
          "max escorted|escort capacity|size limit|train size limit|platoon size limit|capacity|cap|limit|places|slots|"
          "followers|最大跟随船数|最大跟随船数量|最多跟随船数|最多跟随船|最大跟随数|跟随船上限|跟随船数上限|容量"),
    _LATEST, _MAX_SPEED, *_RUNNING,
)

FOLLOWER_FIELDS = (
    replace(_NAME, aliases="follower name|follower|followers|follower vessel|follower id|fv|fv id|跟随船|跟随船名称|"
            + _NAME.aliases),
    _PORT, _READY, _DUE, _COST, _PENALTY, _LATEST, _MAX_SPEED,
    Field("crewed_cost", mark("Crewed cost per hour"), Kind.RATE,
          mark("At this rate it may take a crew and sail alone, direct. Blank: it must have a leader."),
          "crewed cost|crewed rate|manned cost|manned rate|cost with crew|cost if crewed|solo cost|配员成本|"
          "配员航行成本|有人驾驶成本|有人成本", "/h", attribute="crewed_cost_per_h"),
    Field("leader", mark("Leader"), Kind.LEADER,
          mark("Pins the follower to this leader, or to one of its voyages: Aurora/2. Blank: the solver chooses."),
          "pin|pinned to|pinned leader|pin to leader|fixed leader|assigned leader|must sail with|sails with|escort|"
          "指定领航船|固定领航船|领航船", attribute="pinned_to"),
    *_RUNNING,
)

SETTING_FIELDS = (
    Field("direction", mark("Direction"), Kind.DIRECTION,
          mark("Outbound: from the hub to the feeder ports. Backhaul: from the feeder ports to the hub."),
          "trip|leg|sailing direction|voyage direction|mode|方向|航向|航行方向|运输方向", attribute="direction"),
    Field("speed", mark("Speed (kn)"), Kind.SPEED, mark("The speed at which the costs per hour hold."),
          "sailing speed|service speed|train speed|vessel speed|cruising speed|cruise speed|average speed|v|航速|"
          "速度|航行速度",
          "kn", attribute="speed_kn"),
    Field("conventional_cost", mark("Conventional cost per hour"), Kind.RATE,
          mark("The rate of a manned ship sailing direct, for the saving. Blank: the leaders' mean."),
          "conventional cost|conventional rate|conventional ship cost|conventional vessel cost|conventional|"
          "baseline cost|常规船成本|传统船成本|常规船舶成本|传统船舶成本|常规成本", "/h",
          attribute="conventional_cost_per_h"),
    Field("currency", mark("Currency"), Kind.TEXT, mark("Shown beside amounts, such as USD. Nothing is converted."),
          "ccy|货币|币种", attribute="currency"),
    Field("start", mark("Start"), Kind.DATE,
          mark("The date and time of hour zero. Blank: the midnight before the earliest Ready."),
          "plan start|planning start|horizon start|week start|week starting|hour zero|开始|起始|计划开始"),
    Field("time_zone", mark("Time zone"), Kind.ZONE,
          mark("The clock that all dates are on, such as Asia/Shanghai. With it, a clock change counts."),
          "tz|zone|时区"),
    Field("other_speeds", mark("Other speeds (kn)"), Kind.SPEEDS,
          mark("More speeds that a train may keep, such as 12; 13.5."),
          "other speed|alternative speeds|speed options|speed choices|speeds|其他航速|可选航速|备选航速", "kn"),
    Field("fuel_share", mark("Fuel share"), Kind.SHARE,
          mark("The part of a cost rate that grows with the cube of the speed, from 0 to 1."),
          "fuel cost share|fuel fraction|bunker share|燃油占比|燃料占比|燃油比例", attribute="fuel_share"),
    Field("price_per_change", mark("Price per change"), Kind.MONEY,
          mark("When re-planning, added for each follower that changes leader."),
          "change price|change cost|cost per change|change penalty|每次变更价格|变更价格|变更成本|"
          "每次变更成本", attribute="price_per_change"),
    Field("now", mark("Now"), Kind.TIME, mark("When re-planning, nothing that has not sailed leaves before this."),
          "current time|当前时间|现在", "h"),
    replace(_TURNAROUND, help=mark("The least time from a ship's arrival until its next voyage.")),
    Field("current", mark("Current (kn)"), Kind.SPEED,
          mark("The river's current. It adds to a train's speed downstream, and takes from it upstream."),
          "river current|current speed|stream|flow speed|流速|水流速度|水流", "kn", attribute="current_kn", since=2),
    Field("flows_towards", mark("Flows towards"), Kind.PORT, mark("The port furthest downstream. Blank: the hub."),
          "flows toward|flows to|downstream port|river mouth|流向|下游港口", attribute="flows_towards", since=2),
    replace(_DELAY_CHANCE, since=2, help=mark("The chance that a voyage is ready later than its Ready, from 0 to 1.")),
    replace(_MEAN_DELAY, since=2, help=mark("How late a voyage is on average, when it is late.")),
    Field("co2_per_tonne", mark("CO2 per tonne"), Kind.RATIO, mark("Tonnes of CO2 from each tonne of fuel."),
          "co2 per ton|co2 factor|emission factor|carbon factor|排放因子|碳排放因子|二氧化碳排放因子",
          attribute="co2_per_tonne", since=2),
)

CLOSURE_FIELDS = (
    Field("port", mark("Port"), Kind.PORT, mark("The port or the river lock that closes."),
          "port name|port or lock|lock|place|location|harbour|harbor|terminal|name|港口|港口名称|船闸|地点",
          required=True),
    Field("from", mark("From"), Kind.TIME_OR_CLOCK,
          mark("When it closes. A time without a date, such as 18:00, is daily on the port's clock."),
          "closed from|closes|closing|start|starts|begin|begins|开始|起始|从|封航开始|关闭", "h", required=True),
    Field("to", mark("To"), Kind.TIME_OR_CLOCK, mark("When it opens again."),
          "until|till|closed until|closed to|reopens|end|ends|结束|截止|至|到|封航结束|恢复", "h", required=True),
    Field("every", mark("Every (h)"), Kind.REPEAT,
          mark("The span repeats, before and after: daily, weekly, or hours such as 12:25 for a tide."),
          "repeat|repeats|repeat every|repeats every|period|interval|cycle|recurrence|周期|重复|重复周期|间隔", "h"),
    Field("reason", mark("Reason"), Kind.TEXT, mark("Such as night, tide or fog. The plan gives it for each wait."),
          "cause|why|原因|事由"),
    Field("open", mark("Open"), Kind.FLAG,
          mark("Put yes if the row gives open hours instead. The port is then closed outside such rows."),
          "is open|open hours|open window|开放|是否开放"),
)

LOCK_FIELDS = (
    Field("name", mark("Lock"), Kind.TEXT, mark("The river lock's name."),
          "lock name|river lock|name|schleuse|sluis|船闸|船闸名称|名称", required=True),
    replace(_RIVER_KM, help=mark("Its kilometre mark, counted as for the ports."), required=True),
    Field("passage", mark("Passage (h)"), Kind.DURATION, mark("How long one lockage takes."),
          "passage time|lockage time|locking time|lock time|transit time|duration|过闸时间|通过时间|闸次时间", "h",
          required=True),
    Field("vessels_per_lockage", mark("Vessels per lockage"), Kind.COUNT,
          mark("A longer train, its leader included, needs more lockages. Blank: one lockage for any train."),
          "ships per lockage|vessels per locking|chamber capacity|capacity|每闸船数|每闸次船数|闸室容量"),
)

IN_HISTORY = {"ready": "final_ready", "cost": "rate", "leader": "pin"}
"""The history keeps every cell of a finished voyage's row. These three go under another key."""
_HISTORY_HEADERS = {
    "ready": (mark("Actual Ready"), "实际就绪时间"),
    "cost": (_COST.header, "每小时成本"),
    "leader": (mark("Pinned to"), "指定给"),
}


def _in_history(field: Field) -> Field:
    header, aliases = _HISTORY_HEADERS.get(field.key, (field.header, field.aliases))
    return replace(field, key=IN_HISTORY.get(field.key, field.key), header=header, aliases=aliases, required=False)


HISTORY_FIELDS = (
    Field("name", mark("Name"), Kind.TEXT, mark("The ship whose voyage it was."), "名称", required=True),
    replace(_VOYAGE, help=mark("The voyage's number or label.")),
    Field("outcome", mark("Outcome"), Kind.TEXT, mark("Sailed, Cancelled, or Stayed in for an escort's unused trip."),
          "结果"),
    Field("role", mark("Role"), Kind.TEXT, mark("Leader or Follower."), "角色"),
    replace(_DIRECTION, help=mark("Outbound or Backhaul.")),
    Field("origin", mark("Origin"), Kind.TEXT, mark("Where the voyage began."), "出发港"),
    Field("destination", mark("Destination"), Kind.TEXT, mark("Where the voyage ended."), "目的港"),
    Field("leader", mark("Leader"), Kind.TEXT, mark("The leader that it sailed with."), "领航船"),
    Field("ready", mark("Ready"), Kind.TIME, mark("Its Ready, as first planned."), "就绪时间", "h"),
    Field("due", mark("Due"), Kind.TIME, mark("When it was due."), "应到时间", "h"),
    Field("planned_departure", mark("Planned departure"), Kind.TIME, mark("When it was to leave."),
          "计划离港", "h"),
    Field("planned_arrival", mark("Planned arrival"), Kind.TIME, mark("When it was to come in."), "计划到港", "h"),
    _DEPARTED, _ARRIVED,
    Field("planned_cost", mark("Planned cost"), Kind.MONEY, mark("What the voyage was to cost."), "计划成本"),
    Field("cost", mark("Cost"), Kind.MONEY, mark("What it cost, at the times that it really kept."), "成本"),
    *(_in_history(field) for key, field in {field.key: field for field in LEADER_FIELDS + FOLLOWER_FIELDS}.items()
      if key not in ("name", "voyage", "direction", "port", "due", "departed", "arrived")),
)
# fmt: on

DISTANCE = Field("distance", mark("Distance"), Kind.DISTANCE, mark("From the row's port to the column's port."))

FIELDS = {
    TableName.PORTS: PORT_FIELDS,
    TableName.LEADERS: LEADER_FIELDS,
    TableName.FOLLOWERS: FOLLOWER_FIELDS,
    TableName.SETTINGS: SETTING_FIELDS,
    TableName.CLOSURES: CLOSURE_FIELDS,
    TableName.LOCKS: LOCK_FIELDS,
    TableName.HISTORY: HISTORY_FIELDS,
}
"""Each table's columns, in order; for the settings, its rows. Every cell of the distances is a DISTANCE."""

_POSITIONS = {(table, field.key): i for table, fields in FIELDS.items() for i, field in enumerate(fields)}


def position(table: TableName, key: str) -> int:
    """A field's column; for a setting, its row."""
    return _POSITIONS[table, key]


def field_named(table: TableName, key: str) -> Field:
    return FIELDS[table][position(table, key)]


def fields_in(table: TableName, version: int) -> tuple[Field, ...]:
    """The fields that a workbook of this format version has. They are the first of today's."""
    return tuple(field for field in FIELDS[table] if field.since <= version)


def field_at(table: TableName, row: int, column: int) -> Field | None:
    """None in a column of the user's own."""
    if table == TableName.DISTANCES:
        return DISTANCE
    fields, at = FIELDS[table], row if table == TableName.SETTINGS else column
    return fields[at] if at < len(fields) else None
