"""Says how a plan's CO2 compares with that of conventional ships."""

from vtmodel.i18n import tr
from vtmodel.schedule import Schedule


def emissions_text(schedule: Schedule) -> str:
    """Empty where no Fuel is given."""
    tonnes, conventional = schedule.co2_t, schedule.conventional_co2_t
    if tonnes is None or conventional is None:
        return ""
    more = round(tonnes - conventional, 1)
    if more > 0:
        text = tr("The trains emit {tonnes:,.1f} t more CO2 than conventional ships sailing direct.", tonnes=more)
    elif more < 0:
        text = tr("The trains emit {tonnes:,.1f} t less CO2 than conventional ships sailing direct.", tonnes=-more)
    else:
        text = tr("The trains emit as much CO2 as conventional ships sailing direct.")
    sailing = [voyage for voyage in schedule.voyages if voyage.itinerary.stretches]
    given = sum(voyage.fuel_t is not None for voyage in sailing)
    if given < len(sailing):
        text += " " + tr("Fuel is given for only {given} of {all} voyages.", given=given, all=len(sailing))
    return text
