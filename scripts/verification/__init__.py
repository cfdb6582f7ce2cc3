"""The verification cases: models, their references, and the tables that compare them."""
