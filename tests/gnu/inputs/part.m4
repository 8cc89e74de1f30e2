AC_DEFUN([SAY], [AC_REQUIRE([AC_PROG_SED])echo '$1' ]__file__)
