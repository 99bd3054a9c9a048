"""Simulated annealing for plans with components, carried setups, shared resources, purchasing or unequal periods.

The search chooses in which periods and on which lines each item may run, and in what order. Quantities follow by
netting, level by level down the bill, as in material requirements planning: a run makes what is needed until the item's
next run, plus an *offset* that the search also chooses. A move therefore carries an item's components and purchases
along. Offsets let it build ahead of a full period, give up a sale, or use up a tank. Limits on time and stock are
relaxed with penalties, whose weights rise where a limit is broken and fall elsewhere.
"""
