/* The frame of the baseline. Usage: baseline ONES STEPS. The benchmark defines ONE and fills in the states. */
#define _POSIX_C_SOURCE 200809L
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

enum { CELLS = 1 << 27 };

static long long now(void) {
    struct timespec time;
    clock_gettime(CLOCK_MONOTONIC, &time);
    return time.tv_sec * 1000000000LL + time.tv_nsec;
}

int main(int argc, char **argv) {
    unsigned char *tape = calloc(CELLS, 1);
    if (argc != 3 || !tape) return 2;
    unsigned char *origin = tape + CELLS / 2, *head = origin;
    memset(origin, ONE, strtoul(argv[1], NULL, 10));
    unsigned long long steps = strtoull(argv[2], NULL, 10), fuel = steps;
    int state = 0;
    long long started = now();
/* STATES */
    goto stop;
stop:;
    long long nanoseconds = now() - started;
    long nonblank = 0;
    for (long cell = 0; cell < CELLS; cell++) nonblank += tape[cell] != 0;
    printf("%d %llu %ld %ld %lld\n", state, steps - fuel, (long)(head - origin), nonblank, nanoseconds);
    return 0;
}
