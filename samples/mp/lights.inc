@' The wiring of the board: the red, amber and green lamps.
@DEFINE(LAMPS)(P1.0,P1.l,P1.2)@'
@MATCH(RED,AMBER,GREEN)(@LAMPS)@'
