# Adds one to a binary number.
input-alphabet: 0 1
tape: 1011

# Find the last digit.
right 0 right 0 R
right 1 right 1 R
right _ carry _ L

# Ones become zeros until a zero, or the blank before the number, takes the carry.
carry 1 carry 0 L
carry 0 done  1 N
carry _ done  1 N
