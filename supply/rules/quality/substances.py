"""Facts of chemistry, which no tariff changes: usual names, molar masses and heating values.

Components are from GPA Midstream Standard 2145-16, but for hydrogen and argon, which are from
ISO 6976:2016. A book's parameter gains these facts by having the same code.
"""

from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple

HEAT_CONTENT = "heat-content"
WOBBE_NUMBER = "wobbe-number"
RELATIVE_DENSITY = "relative-density"
METHANE = "methane"

AIR_MOLAR_MASS = Decimal("28.9625")
TABLE_PSIA = Decimal("14.696")
TABLE_FAHRENHEIT = Decimal(60)


class _Component(NamedTuple):
    name: str
    molar_mass: Decimal
    heating_value: Decimal
    """Gross, in Btu per cubic foot of ideal gas at the table's pressure and temperature."""


COMPONENTS = {
    code: _Component(name, Decimal(molar_mass), Decimal(heating_value))
    for code, name, molar_mass, heating_value in (
        (METHANE, "Methane", "16.0425", "1010.0"),
        ("ethane", "Ethane", "30.0690", "1769.7"),
        ("propane", "Propane", "44.0956", "2516.1"),
        ("isobutane", "Isobutane", "58.1222", "3251.9"),
        ("n-butane", "n-Butane", "58.1222", "3262.3"),
        ("isopentane", "Isopentane", "72.1488", "4000.9"),
        ("n-pentane", "n-Pentane", "72.1488", "4008.7"),
        ("hexanes-plus", "Hexanes Plus", "86.1754", "4755.9"),  # As n-hexane.
        ("heptanes", "Heptanes", "100.2019", "5502.6"),
        ("octanes", "Octanes", "114.2285", "6249.0"),
        ("hydrogen", "Hydrogen", "2.0159", "324.2"),
        ("carbon-dioxide", "Carbon Dioxide", "44.0095", "0"),
        ("nitrogen", "Nitrogen", "28.0134", "0"),
        ("oxygen", "Oxygen", "31.9988", "0"),
        ("helium", "Helium", "4.0026", "0"),
        ("argon", "Argon", "39.948", "0"),
    )
}

_SULFUR = Fraction("32.065")
_SILICON_IN_D4 = 4 * Fraction("28.0855")

# Grams in a mole, by what a unit says it weighs: "si" in mg Si/m³, and "" if it does not say.
# A mixture such as halocarbons has none, so its mass cannot become a share of the volume.
MOLAR_MASSES: dict[str, dict[str, Fraction]] = {
    **{code: {"": Fraction(each.molar_mass)} for code, each in COMPONENTS.items()},
    "water-vapor": {"": Fraction("18.01528")},
    "hydrogen-sulfide": {"": Fraction("34.0809"), "h2s": Fraction("34.0809"), "s": _SULFUR},
    "total-sulfur": {"": _SULFUR, "s": _SULFUR, "h2s": Fraction("34.0809")},
    "mercaptans": {"s": _SULFUR},
    "ammonia": {"": Fraction("17.0306")},
    "mercury": {"": Fraction("200.59")},
    "lead": {"": Fraction("207.2")},
    "siloxanes": {"": _SILICON_IN_D4, "si": _SILICON_IN_D4, "d4": Fraction("296.616")},
}

USUAL_NAMES = {
    code: names.split(", ")
    for code, names in {
        HEAT_CONTENT: "HHV, GHV, GCV, BTU, Btu content, heating value, higher heating value, "
        "gross heating value, total heating value, calorific value, gross calorific value",
        WOBBE_NUMBER: "Wobbe, Wobbe index, WI",
        RELATIVE_DENSITY: "specific gravity, gravity, SG, RD",
        "water-vapor": "water, water vapour, water vapour content, water content, moisture, "
        "moisture content, H2O",
        "mercaptans": "mercaptan, mercaptan sulfur, thiols, RSH",
        "hydrocarbon-dew-point": "CHDP, HCDP, HDP, HC dew point, cricondentherm, "
        "cricondentherm hydrocarbon dew point",
        "hydrogen-sulfide": "H2S, hydrogen sulphide",
        "total-sulfur": "sulfur, sulphur, S, TS",
        "total-diluents": "diluents, diluent gases, inerts, inert gases",
        "carbon-dioxide": "CO2",
        "nitrogen": "N2, N",
        "oxygen": "O2",
        "hydrogen": "H2",
        "bacteria": "biologicals",
        "mercury": "Hg",
        "lead": "Pb, volatile metals, other volatile metals",
        "siloxanes": "siloxane, D4, octamethylcyclotetrasiloxane, siloxanes as D4, siloxanes as Si",
        "ammonia": "NH3",
        "volatile-compounds": "VOC, VOCs, SVOC, SVOCs, VOC/SVOC, VOCs/SVOCs, SVOC/VOC, "
        "non-halogenated VOCs, non-halogenated compounds, volatile organic compounds",
        "halocarbons": "halocarbon, halogenated compounds, halogenated VOCs",
        "aldehydes-ketones": "aldehydes, aldehyde, ketones",
        "pcbs-pesticides": "PCBs, PCB, pesticides, PCB/pesticides",
        METHANE: "CH4, C1",
        "ethane": "C2H6, C2",
        "propane": "C3H8, C3",
        "isobutane": "i-butane, iC4, iC4H10",
        "n-butane": "butane, butanes, normal butane, nC4, C4, C4H10, nC4H10",
        "isopentane": "i-pentane, iC5, iC5H12",
        "n-pentane": "pentane, pentanes, normal pentane, nC5, C5, C5H12, nC5H12",
        "hexanes-plus": "hexane, hexanes, hexane plus, n-hexane, C6, C6 plus, nC6, C6H14",
        "heptanes": "heptane, n-heptane, C7, nC7",
        "octanes": "octane, n-octane, C8, nC8",
        "helium": "He",
        "argon": "Ar",
    }.items()
}
