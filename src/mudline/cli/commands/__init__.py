"""One module for each command. A module's `command` function becomes `mudline <module name>`."""
