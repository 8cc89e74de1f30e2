@' MATCH takes one entry off the list in each round.
@' Type  :watch REST  and press c to see it shrink.
@' On a MATCH or on a call of KEYS, press i to see the
@' delimiters found one by one.
@MACRO(KEYS[TABLE:LIST])(
@TABLE:@DEFINE(REST)(@LIST)@WHILE(@LEN(@REST) > 0)(@'
@MATCH(ENTRY,REST)(@REST)@'
@MATCH(KEY=ACTION)(@ENTRY)
        DB      '@KEY'
        DW      @ACTION)
        DB      0)
@KEYS[MENU:r=RUN,s=STOP,q=QUIT]
