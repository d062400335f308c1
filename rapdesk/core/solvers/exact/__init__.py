"""The exact method: a knapsack search, a merge of fronts and branch and bound."""
