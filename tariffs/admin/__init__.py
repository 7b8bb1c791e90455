from tariffs.admin import books, prices, utilities

__all__ = ["books", "prices", "utilities"]
