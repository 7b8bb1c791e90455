from supply.models.deliverers import Deliverer, ReceiptPoint

__all__ = ["Deliverer", "ReceiptPoint"]
