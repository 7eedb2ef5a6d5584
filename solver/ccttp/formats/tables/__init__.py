"""Reading a sheet as the weights of an instance's items, in scenarios or on past days.

A row's or column's content decides what it is, and its heading only settles what is left open. It holds:

- The items' ids, if it has their names, whatever the case, accents or punctuation; or each of their numbers
  once, as `4`, `V4` or `item 4 (kg)`; or their cities' numbers.
- The probabilities, if they sum to 1 or to 100%, or are headed so. They may also stand in the names.
- The scenarios' names, if it has words, dates or years.
- Something to leave out and report, if it counts up like an index; or equals the sum, a subtotal, the mean or
  the deviation of others; or has the instance's profits or cities; or has only words; or is a title or a
  footer; or has a heading such as `price`, and is unlike the weights.
- A scenario, if it is none of these, and is like the other weights in size and shape.
"""
