"""Made-up customers. As in a real town, a few names and streets are far commoner than the rest."""

from random import Random
from typing import NamedTuple

_GIVEN = (
    "James Mary Robert Patricia John Jennifer Michael Linda David Elizabeth William Barbara José "
    "Susan Thomas Karen Wei Aisha Daniel Zoë Mohammed Priya Renée Kwame Olga Søren Mei Luis"
)
_FAMILY = (
    "Smith Johnson Williams Brown Jones García Miller Davis Martínez Wilson Lee Nguyễn O'Brien "
    "Müller Patel Kowalski Smith-Jones"
)
_STREETS = "Main Oak Elm Maple Park Washington Lake Hill Church Mill River Cedar"
_SYLLABLES = (
    "Al Bar Cal Dun Ed Fair Gar Hol Ing Kel Lang Mor Nor Os Pem Rad Stan Thorn Wat Yar",
    "a en er ing is le o",
    "berg brook by dale field ford ham ley man more son ton well wick wood worth",
)
_PHONES = ("({}) {}-{}", "{}-{}-{}", "{}.{}.{}", "{}{}{}", "+1 {} {} {}", "")


class Person(NamedTuple):
    name: str
    address: str
    phone: str
    email: str


def person(index: int) -> Person:
    """The same one each time."""
    chance = Random(index)

    def pick(words: str) -> str:
        return chance.choice(words.split())

    def common_or_rare(common: str) -> str:
        return pick(common) if chance.random() < 0.4 else "".join(map(pick, _SYLLABLES))

    given, family = pick(_GIVEN), common_or_rare(_FAMILY)
    street = f"{common_or_rare(_STREETS)} {pick('Street Street Road Avenue Lane Court')}"
    town = pick("Fairview Fairview Riverton Oakdale Milltown Lakeside")
    digits = (pick("419 567 203 705"), chance.randrange(200, 1000), f"{chance.randrange(10**4):04}")
    mailbox = f"{given}.{family}{chance.randrange(100)}".lower().encode("ascii", "ignore").decode()
    return Person(
        name=f"{given} {family}",
        address=f"{chance.randrange(1, 10**4)} {street}, {town}",
        phone=chance.choice(_PHONES).format(*digits),
        email=f"{mailbox}@example.{pick('com net org')}",
    )
