# Counts in binary for ever, with the lowest digit on the right.
carry  1 carry  0 L
carry  0 return 1 R
carry  _ return 1 R
return 0 return 0 R
return _ carry  _ L
