# Uses every feature of the first version of the .tm format. Never edit this file: stored machines
# must open in every later release. A later version gets a file of its own.
Tapes: 2
START: "#1"
halt: done,spare
halt: never
states: idle
blank: □
symbols: z
input-alphabet: a # *
input-alphabet: "\u0020" word
input-spaces: blank
input-head-marker: @
tape: a^2 (#*)^2 "\u0020" word
tape: *
head: 1 -1

# A rule without wildcards wins wherever it stands. Of the others, the first wins.
"#1"  <not:□>  <any>     <same>  <same>  ,         r  R
"#1"  <any>    <any>     back    _       <same>    L  s   # reached on the blank
"#1"  #        □         "#1"    x       #         R  R   # `#` is a symbol inside a rule
"#1"  "\u0020" <not:□>   never   a       a         N  N
back  word     □         done    "<any>" "\""      l  N
done  "\u0020" "\""      done    y       <same>    S  n
