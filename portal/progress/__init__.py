"""How far each kind of request has come, in a customer's words.

Only dates, states and figures are taken from the records, never what staff wrote in them.
"""
