# Decides palindromes in linear time: copies the word, then reads it and its copy in opposite
# directions.
tapes: 2
halt: accept reject
input-alphabet: a b
tape: abbabba

# state read 1, 2   next    write 1, 2    move 1, 2
copy    a     _     copy    a      a      R R
copy    b     _     copy    b      b      R R
copy    _     _     rewind  _      _      L L

rewind  _     <any> compare _      <same> R N
rewind  <any> <any> rewind  <same> <same> L N

compare a     a     compare a      a      R L
compare b     b     compare b      b      R L
compare _     _     accept  _      _      N N
compare <any> <any> reject  <same> <same> N N
