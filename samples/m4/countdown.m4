dnl The second countdown never ends. Continue, and the debugger proves it.
define(`countdown', `ifelse(`$1', 0, `lift-off', `$1 countdown(decr($1))')')dnl
countdown(3)

define(`left', 3)dnl
define(`tick', `ifelse(left, 0, `lift-off', `left define(`rest', decr(left))tick')')dnl
tick
