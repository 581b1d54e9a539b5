# Decides whether a word of a and b reads the same backwards, erasing it from both ends.
halt: accept reject
input-alphabet: a b
tape: abbabba

first  a     seek-a _      R
first  b     seek-b _      R
first  _     accept _      N

# Carry the first letter to the other end.
seek-a _     want-a _      L
seek-a <any> seek-a <same> R
seek-b _     want-b _      L
seek-b <any> seek-b <same> R

want-a a     back   _      L
want-a b     reject b      N
want-a _     accept _      N
want-b b     back   _      L
want-b a     reject a      N
want-b _     accept _      N

back   _     first  _      R
back   <any> back   <same> L
