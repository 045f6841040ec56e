//! Turns charts into ranges, ticks and points, for the screen and for pictures.
