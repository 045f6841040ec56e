//! Building a ladder from parts that can be bought.
