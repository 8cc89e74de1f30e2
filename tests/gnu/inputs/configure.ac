dnl Commands, includes, line numbers and quadrigraphs, which libltdl does not use.
AC_INIT([small], m4_esyscmd_s([ls *.l]))
m4_include([part.m4])
AC_CONFIG_HEADERS([config.h])
AC_PROG_CC
SAY([m4_esyscmd_s([echo from a command])])
SAY([@<:@x@:>@ @{:@y@:}@ @S|@z @%:@ a@&t@b @S|@<:@ @<@&t@:@ @&t@%:@])
SAY([line __oline__ of __file__, é])@&t@
SAY([blanks follow])   	
SAY([blanks stay]) @&t@
AC_OUTPUT
