"""The one table of fields. It drives the reader, the writer, the template, the grid and its tooltips."""

from dataclasses import dataclass, replace
from enum import StrEnum

from vtmodel.i18n import mark


class TableName(StrEnum):
    PORTS = "ports"
    DISTANCES = "distances"
    LEADERS = "leaders"
    FOLLOWERS = "followers"
    SETTINGS = "settings"


TITLES = {
    TableName.PORTS: mark("Ports"),
    TableName.DISTANCES: mark("Distances"),
    TableName.LEADERS: mark("Leaders"),
    TableName.FOLLOWERS: mark("Followers"),
    TableName.SETTINGS: mark("Settings"),
}
"""The sheets' names. Files always carry the English ones; pass them to `tr` for the screen."""

RETURN_TITLES = {table: f"Return {table}" for table in TableName}


class Kind(StrEnum):
    """What a good cell holds."""

    TEXT = "text"
    PORT = "port"  # text: a port's name or code
    LEADER = "leader"  # text: a leader's name
    FLAG = "flag"  # "yes", or blank
    DIRECTION = "direction"  # one of DIRECTIONS
    ZONE = "zone"  # text: an IANA time zone
    TIME = "time"  # a datetime, or a number of hours from zero
    DATE = "date"  # a datetime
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


DIRECTIONS = (mark("Outbound"), mark("Backhaul"))
DISTANCE_UNITS = (mark("n mile"), mark("km"), mark("hours"))
YES = mark("yes")


@dataclass(frozen=True)
class Field:
    key: str
    header: str
    """In English, as in the file. Like `help`, pass it to `tr` for the screen."""
    kind: Kind
    help: str
    aliases: str = ""
    """Other headers, separated by `|`, the surest first. Case, spacing, punctuation and units do not count."""
    unit: str = ""
    required: bool = False
    default: str | float | None = None
    """What a blank stands for, where that is a plain value."""


# fmt: off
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
    Field("river_km", mark("River km"), Kind.RIVER_KM, mark("The kilometre mark on a river. It fills blank distances."),
          "river kilometre|river kilometer|river kilometres|river kilometers|rkm|km mark|km post|rhine km|chainage|km|"
          "kilometre|kilometer|river mile|河道里程|航道里程|河流里程|河流公里|里程|公里", "km"),
    Field("call_time", mark("Call time (h)"), Kind.DURATION,
          mark("Hours that a train spends here when it drops or collects followers and then sails on."),
          "port time|time in port|port stay|call duration|stop time|dwell time|dwell|service time|handling time|"
          "handover time|停靠时间|挂靠时间|靠港时间|在港时间|停港时间|停留时间", "h", default=0.0),
)

_NAME = Field("name", mark("Name"), Kind.TEXT, mark("The vessel's name. No two vessels may share one."),
              "vessel name|ship name|name of vessel|vessel|ship|vsl|vsl name|barge|boat|mv|vessel id|ship id|id|"
              "name of ship|barge name|boat name|vessel no|ship no|vessel/voyage|船名|船舶名|船只|"
              "船舶名称|船舶|名称|船号|船舶编号|编号", required=True)
_PORT = Field("port", mark("Port"), Kind.PORT,
              mark("Its feeder port, by name or code: the destination when outbound, the origin in a backhaul."),
              "feeder port|spoke port|spoke|port name|port code|locode|un locode|port of call|harbour|"
              "港口|支线港|喂给港|支线港口|港口名称",
              required=True)
_READY = Field("ready", mark("Ready"), Kind.TIME,
               mark("The earliest that it can leave: a date and time, or hours from zero."),
               "ready at|ready from|ready to sail|earliest departure|earliest start|earliest|available from|available|"
               "availability|release|edt|etd|ets|estimated departure|expected departure|planned departure|"
               "estimated time of departure|scheduled departure|departure|depart|departs|dep|sailing|window start|"
               "start|最早离港|最早出发|最早开航|就绪|备妥|准备|可用|可出发|预计离港|预计出发|计划离港|离港|出发|"
               "开航", "h", required=True)
_DUE = Field("due", mark("Due"), Kind.TIME, mark("An arrival after this costs the penalty. Blank: never late."),
             "due at|due by|deadline|required by|needed by|"
             "expected arrival|required arrival|target arrival|promised arrival|arrive by|rta|"
             "eat|eta|estimated arrival|planned arrival|scheduled arrival|estimated time of arrival|"
             "expected time of arrival|arrival|arrive|arrives|arr|delivery|window end|预计到达|期望到达|预期到达|"
             "要求到达|应到|截止|到期|交付|预计到港|预计抵港|计划到达|到达|到港|抵港|期限", "h")
_COST = Field("cost", mark("Cost per hour"), Kind.RATE, mark("What the vessel costs for each hour under way."),
              "cost|sailing cost|operating cost|operation cost|running cost|cost rate|unit cost|unit sailing cost|"
              "voyage cost|opex|hire|hire rate|charter rate|charter hire|rate|成本|航行成本|运营成本|单位成本|"
              "单位航行成本|费用|航行费用|费率|租金", "/h", required=True)
_PENALTY = Field("penalty", mark("Penalty per hour"), Kind.RATE,
                 mark("What each hour after Due costs. Blank: nothing."),
                 "penalty|lateness|延误惩罚|延迟惩罚|"
                 "penalty cost|penalty rate|late penalty|lateness penalty|delay penalty|tardiness penalty|"
                 "unit penalty|unit penalty cost|delay cost|late cost|lateness cost|tardiness cost|late fee|demurrage|"
                 "demurrage rate|罚金|罚款|惩罚|惩罚成本|单位惩罚成本|延误罚金|延误成本|延迟罚金|延误罚款|迟到罚金|"
                 "滞期费", "/h",
                 default=0.0)
_LATEST = Field("latest", mark("Latest"), Kind.TIME, mark("An arrival after this is forbidden. Blank: no such limit."),
                "latest arrival|hard deadline|no later than|not later than|not after|cancelling|最晚|最迟|"
                "最晚到达|最迟到达|最晚到港", "h")
_MAX_SPEED = Field("max_speed", mark("Max speed (kn)"), Kind.SPEED,
                   mark("Its train never sails faster than this. Blank: no limit."),
                   "top speed|speed limit|vmax|speed max|最大航速|最高航速|最大速度|航速上限", "kn")

LEADER_FIELDS = (
    replace(_NAME, aliases="leader name|leader|leaders|leader vessel|lead vessel|leader id|lv|lv id|领航船|领航船名称|"
            + _NAME.aliases),
    _PORT, _READY, _DUE, _COST, _PENALTY,
    Field("max_followers", mark("Max followers"), Kind.COUNT,
          mark("The most followers that it can lead. Blank: no limit."),
          "max number of followers|max no of followers|max fvs|max fv|follower limit|followers max|follower capacity|"
          "max escorted|escort capacity|size limit|train size limit|platoon size limit|capacity|cap|limit|places|slots|"
          "followers|最大跟随船数|最大跟随船数量|最多跟随船数|最多跟随船|最大跟随数|跟随船上限|跟随船数上限|容量"),
    _LATEST, _MAX_SPEED,
)

FOLLOWER_FIELDS = (
    replace(_NAME, aliases="follower name|follower|followers|follower vessel|follower id|fv|fv id|跟随船|跟随船名称|"
            + _NAME.aliases),
    _PORT, _READY, _DUE, _COST, _PENALTY, _LATEST, _MAX_SPEED,
    Field("crewed_cost", mark("Crewed cost per hour"), Kind.RATE,
          mark("At this rate it may take a crew and sail alone, direct. Blank: it must have a leader."),
          "crewed cost|crewed rate|manned cost|manned rate|cost with crew|cost if crewed|solo cost|配员成本|"
          "配员航行成本|有人驾驶成本|有人成本", "/h"),
    Field("leader", mark("Leader"), Kind.LEADER, mark("Pins the follower to this leader. Blank: the solver chooses."),
          "pin|pinned to|pinned leader|pin to leader|fixed leader|assigned leader|must sail with|sails with|escort|"
          "指定领航船|固定领航船|领航船"),
)

SETTING_FIELDS = (
    Field("direction", mark("Direction"), Kind.DIRECTION,
          mark("Outbound: from the hub to the feeder ports. Backhaul: from the feeder ports to the hub."),
          "trip|leg|sailing direction|voyage direction|mode|方向|航向|航行方向|运输方向", default="Outbound"),
    Field("speed", mark("Speed (kn)"), Kind.SPEED, mark("The speed at which the costs per hour hold. Blank: 15 kn."),
          "sailing speed|service speed|train speed|vessel speed|cruising speed|cruise speed|average speed|v|航速|"
          "速度|航行速度",
          "kn", default=15.0),
    Field("conventional_cost", mark("Conventional cost per hour"), Kind.RATE,
          mark("The rate of a manned ship sailing direct, for the saving. Blank: the leaders' mean."),
          "conventional cost|conventional rate|conventional ship cost|conventional vessel cost|conventional|"
          "baseline cost|常规船成本|传统船成本|常规船舶成本|传统船舶成本|常规成本", "/h"),
    Field("currency", mark("Currency"), Kind.TEXT, mark("Shown beside amounts, such as USD. Nothing is converted."),
          "ccy|货币|币种"),
    Field("start", mark("Start"), Kind.DATE,
          mark("The date and time of hour zero. Blank: the midnight before the earliest Ready."),
          "plan start|planning start|horizon start|week start|week starting|hour zero|开始|起始|计划开始"),
    Field("time_zone", mark("Time zone"), Kind.ZONE,
          mark("Such as Asia/Shanghai. With it, a clock change inside the plan counts."), "tz|zone|时区"),
    Field("other_speeds", mark("Other speeds (kn)"), Kind.SPEEDS,
          mark("More speeds that a train may keep, such as 12; 13.5."),
          "other speed|alternative speeds|speed options|speed choices|speeds|其他航速|可选航速|备选航速", "kn"),
    Field("fuel_share", mark("Fuel share"), Kind.SHARE,
          mark("The part of a cost rate that grows with the cube of the speed, from 0 to 1. Blank: 0.5."),
          "fuel cost share|fuel fraction|bunker share|燃油占比|燃料占比|燃油比例", default=0.5),
    Field("price_per_change", mark("Price per change"), Kind.MONEY,
          mark("When re-planning, added for each follower that changes leader."),
          "change price|change cost|cost per change|change penalty|每次变更价格|变更价格|变更成本|"
          "每次变更成本", default=0.0),
    Field("now", mark("Now"), Kind.TIME, mark("When re-planning, nothing that has not sailed leaves before this."),
          "current time|当前时间|现在", "h"),
    Field("turnaround", mark("Turnaround (h)"), Kind.DURATION,
          mark("Hours from a vessel's arrival until it is ready for the return."),
          "turnaround time|turn time|周转时间|折返时间", "h", default=0.0),
)
# fmt: on

DISTANCE = Field("distance", mark("Distance"), Kind.DISTANCE, mark("From the row's port to the column's port."))

FIELDS = {
    TableName.PORTS: PORT_FIELDS,
    TableName.LEADERS: LEADER_FIELDS,
    TableName.FOLLOWERS: FOLLOWER_FIELDS,
    TableName.SETTINGS: SETTING_FIELDS,
}
"""Each table's columns, in order; for the settings, its rows. Every cell of the distances is a DISTANCE."""

_POSITIONS = {(table, field.key): i for table, fields in FIELDS.items() for i, field in enumerate(fields)}


def position(table: TableName, key: str) -> int:
    """A field's column; for a setting, its row."""
    return _POSITIONS[table, key]


def field_at(table: TableName, row: int, column: int) -> Field | None:
    """None in a column of the user's own."""
    if table == TableName.DISTANCES:
        return DISTANCE
    fields, at = FIELDS[table], row if table == TableName.SETTINGS else column
    return fields[at] if at < len(fields) else None
