divert(-1)
A price list. Each item is written twice: as a row, and into a diversion that
becomes the index at the end. Try `break row', and `why' on a total.

define(`total', 0)
define(`pad', `$1`'substr(`                ', len(`$1'))')
define(`money', `format(`%3d.%02d', eval(($1) / 100), eval(($1) % 100))')

define(`row', `pad(`$1') money(`$2')
define(`total', eval(total + $2))dnl
divert(1)  translit(substr(`$1', 0, 1), `a-z', `A-Z'): `$1'
divert(0)')

A loop is a macro that ends by calling itself.
define(`rows', `ifelse(`$1', `', `', `row(`$1', `$2')rows(shift(shift($@)))')')

divert(0)dnl
rows(`bread', 249, `cheese', 1075, `olives', 399)dnl
pad(`to pay') money(total)

Index
