# Fibonacci numbers in unary: n ones become F(n) ones.
#
# The 100 rules, unaltered and in their order, of Alex Vinokur's paper
# "Computing Fibonacci numbers on a Turing Machine". The comments are its rule numbers.
start: q0
halt: qf
blank: b
input-alphabet: 1

q0   1 q101 x R  # 0
q101 1 q101 1 R  # 1
q101 b q102 1 R  # 2
q102 b q103 * R  # 3
q103 b q104 1 R  # 4
q104 b q601 * L  # 5
q105 b q106 1 L  # 6
q106 * q701 * L  # 7
q107 * q108 * L  # 8
q107 1 q107 1 L  # 9
q108 * q109 * N  # 10
q108 1 q108 1 L  # 11
q109 * q109 * R  # 12
q109 1 q109 1 R  # 13
q109 b q201 * N  # 14

q201 * q202 * L  # 15
q201 1 q201 1 L  # 16
q202 * q203 * R  # 17
q202 1 q202 1 L  # 18
q202 b q203 b R  # 19
q203 * q301 * N  # 20
q203 1 q204 b R  # 21
q204 * q204 * R  # 22
q204 1 q204 1 R  # 23
q204 b q201 1 L  # 24

q301 * q302 * L  # 25
q302 * q303 * L  # 26
q302 b q302 b L  # 27
q303 * q304 * R  # 28
q303 1 q303 1 L  # 29
q303 b q304 b R  # 30
q304 * q308 b N  # 31
q304 1 q305 b R  # 32
q305 * q306 * R  # 33
q305 1 q305 1 R  # 34
q306 * q307 * L  # 35
q306 1 q307 1 L  # 36
q306 b q306 b R  # 37
q307 b q302 1 L  # 38
q308 1 q309 1 L  # 39
q308 b q308 b R  # 40
q309 b q310 * L  # 41
q310 * q311 * R  # 42
q310 b q310 1 L  # 43
q311 * q501 * R  # 44
q311 1 q311 1 R  # 45

q401 * q402 * L  # 46
q401 1 q401 1 L  # 47
q402 * q403 * L  # 48
q402 1 q402 1 L  # 49
q403 * q403 * L  # 50
q403 1 q404 * L  # 51
q404 * q404 * R  # 52
q404 1 q404 1 R  # 53
q404 b q201 * N  # 54
q404 x q801 x N  # 55

q501 * q502 1 N  # 56
q501 1 q501 1 R  # 57
q502 1 q502 1 R  # 58
q502 b q503 b L  # 59
q503 1 q401 b L  # 60

q601 * q602 * L  # 61
q601 1 q601 1 L  # 62
q602 1 q603 * L  # 63
q603 1 q604 1 R  # 64
q603 x q801 x N  # 65
q604 * q604 * R  # 66
q604 1 q604 1 R  # 67
q604 b q105 b N  # 68

q701 * q702 * L  # 69
q701 1 q701 1 L  # 70
q702 * q702 * L  # 71
q702 1 q703 * L  # 72
q703 1 q704 1 R  # 73
q703 x q801 x N  # 74
q704 * q704 * R  # 75
q704 1 q704 1 R  # 76
q704 b q107 b L  # 77

q801 * q801 * R  # 78
q801 1 q801 1 R  # 79
q801 b q802 b L  # 80
q801 x q801 x R  # 81
q802 * q808 b L  # 82
q802 1 q808 1 L  # 83
q803 * q803 * L  # 84
q803 1 q803 * L  # 85
q803 x q804 x R  # 86
q804 * q804 * R  # 87
q804 1 q805 * L  # 88
q804 b q809 b N  # 89
q805 * q805 * L  # 90
q805 1 q806 1 R  # 91
q805 x q806 * N  # 92
q806 * q807 1 R  # 93
q807 * q804 * R  # 94
q808 * q803 * L  # 95
q808 1 q808 1 L  # 96
q809 * q809 b L  # 97
q809 1 qf   1 N  # 98
q809 b q809 b L  # 99
