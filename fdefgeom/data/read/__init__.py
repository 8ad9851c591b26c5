"""From a user's file or DataFrame to numbers, in three jobs. Each uses only those before it.

1. A format gives cells. `source` opens a path or a stream, and `formats` turns it into rows of
   `cells`, or into whole columns where that is faster.
2. Options and a few named guesses give a layout. `headings` holds what was asked for, `window` cuts
   out a range, `header` finds the header, `names` the column of names, and `layout` joins them.
3. The layout gives a sample. `body` reads the `numbers` below the header, `margin` checks the
   cells beside a range, `stacking` gives periods to blocks of rows, `totals` drops the rows that
   summarise others, and `units` makes the sample.

`reading`, `scenarios` and `costs` run these steps, and `origins` protects the file. The `account`
keeps each guess and each row that is left out. `advice` names layouts in refusals, and decides
nothing.
"""
