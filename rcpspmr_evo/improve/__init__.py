"""The compiled local searches behind `auto` and `toolbox.improve`."""
