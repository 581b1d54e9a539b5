# The five-state busy beaver, found by Heiner Marxen and Jürgen Buntrock. From a blank tape it
# halts after 47,176,870 steps and leaves 4,098 ones.
# In bbchallenge notation: 1RB1LC_1RC1RB_1RD0LE_1LA1LD_1RZ0LA
blank: 0

A 0 B 1 R
A 1 C 1 L
B 0 C 1 R
B 1 B 1 R
C 0 D 1 R
C 1 E 0 L
D 0 A 1 L
D 1 D 1 L
E 0 Z 1 R
E 1 A 0 L
