dnl m4 accepts both mistakes in silence. Try macrodbg check, or origin on a wrong word.
define(`state', `open')dnl
define(`notice', `** $1 **')dnl
The shop is state.
define(state, `closed')dnl
The shop is state, and we open at nine.
notice(thank you for calling, please come again)
