"""An interior-point solver for problems that are a narrow band with a few dense rows and columns.

Time steps that only touch their neighbours make the band; capacities and yearly sums the border.
"""
