from common.paper import Block

Wording = tuple[str, list[Block]]
"""A letter's title and blocks. Its sender, addressee and date are added when it is sent."""
