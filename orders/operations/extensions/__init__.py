"""Extensions of mains, from the request to the last refund."""
